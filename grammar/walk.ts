import type { Statement } from "./statement-tree.ts";
import { Token } from "./tokens.ts";
import type { Expression, Query, Select, SelectItem, TableSource } from "./tree.ts";

/** A part of the tree that has a kind and a span. */
export type TreeNode = Statement | Query | Select | SelectItem | TableSource | Expression;

const isNode = (value: object): value is TreeNode => "kind" in value && "start" in value;

/**
 * Every node in and below some nodes, each before those inside it. It goes into a node only if `enters` holds for it.
 * It follows every field, so a new field needs no code here.
 */
export function* walk(root: object, enters: (node: TreeNode) => boolean = () => true): Generator<TreeNode> {
  // An explicit stack, because a tree can be deeper than the call stack.
  const pending = [root];
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    if (isNode(value)) yield value;
    if (isNode(value) && !enters(value)) continue;
    for (const child of Object.values(value).reverse())
      if (typeof child === "object" && child !== null && !(child instanceof Token)) pending.push(child);
  }
}

/** The nodes of one kind: `findAll(query, "named")` is the tables in all its FROM clauses. */
export function findAll<Kind extends TreeNode["kind"]>(root: object, kind: Kind): (TreeNode & { kind: Kind })[] {
  return [...walk(root)].filter((node): node is TreeNode & { kind: Kind } => node.kind === kind);
}

/** Some statements and those inside them, but for the blocks, IFs and WHILEs that hold them. */
export const simpleStatementsIn = (statements: readonly Statement[]): Statement[] =>
  statements.flatMap((statement) =>
    "word" in statement && statement.body.length > 0 ? simpleStatementsIn(statement.body) : statement,
  );
