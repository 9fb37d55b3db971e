import { type Parsed, parse, parses } from "./parse.ts";
import { pathAt, tokensOf } from "./scanner.ts";
import type { Statement } from "./statement-tree.ts";
import { K, StringLiteral, type Token } from "./tokens.ts";

/** The least that may follow the name of each kind of module. */
const SHORTEST_BODIES = new Map([
  ["proc", "as return"],
  ["procedure", "as return"],
  ["view", "as select 1 x"],
  ["function", "() returns int as begin return 1 end"],
]);

/** Short definitions with the same head as some text. The first that parses stands in for it. */
function stubsOf(sql: string, tokens: readonly Token[]): string[] {
  const at = tokens[1]?.key === "or" ? 3 : 1;
  const kind = tokens[at]?.key ?? "";
  const upTo = (token: Token | undefined): string => sql.slice(0, token?.end ?? 0);
  const body = SHORTEST_BODIES.get(kind);
  if (tokens[0]?.tokenType !== K.CREATE && tokens[0]?.tokenType !== K.ALTER) return [];
  if (body !== undefined) {
    const name = pathAt(tokens, at + 1).at(-1) as Token;
    const [semicolon, number] = tokens.slice(tokens.indexOf(name) + 1);
    return [semicolon?.text === ";" ? number : name, name].map((last) => `${upTo(last)} ${body}`);
  }
  if (kind !== "trigger") return [];
  const table = pathAt(tokens, tokens.findIndex(({ tokenType }) => tokenType === K.ON) + 1).at(-1);
  const as = tokens.find(({ tokenType }, index) => tokenType === K.AS && tokens[index - 1]?.tokenType !== K.EXEC);
  // A trigger whose events cannot be read may fire on any write.
  return [`${upTo(as)} return`, `${upTo(table)} for insert, update, delete as return`];
}

/**
 * The modules that a text which does not parse defines, itself or in its strings. Each is a statement that has the
 * module's name and kind and spans its whole text, but has no body.
 */
export function moduleHeadsIn(sql: string, quotedIdentifier: boolean): Parsed[] {
  const tokens = tokensOf(sql);
  const stub = stubsOf(sql, tokens).find(parses);
  if (stub === undefined)
    return tokens.flatMap(({ tokenType, text }) =>
      tokenType === StringLiteral ? moduleHeadsIn(text, quotedIdentifier) : [],
    );
  const parsed = parse(stub, true);
  const head = { ...(parsed.statements[0] as Statement), end: sql.length, bodyStart: undefined };
  return [{ ...parsed, sql, quotedIdentifier, statements: [head] }];
}
