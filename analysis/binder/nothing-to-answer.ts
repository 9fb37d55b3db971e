import type { Fault } from "../../grammar/skip.ts";
import type { Statement } from "../../grammar/statement-tree.ts";
import { words } from "../../grammar/text.ts";
import { lastOf } from "../../grammar/tree.ts";
import { simpleStatementsIn } from "../../grammar/walk.ts";
import type { Bound } from "../bound.ts";
import { BindError } from "../diagnostics.ts";
import { isSystem, isTemporary } from "../paths.ts";
import type { Binding } from "./binding.ts";
import { OPAQUE } from "./relations.ts";

const writesOrCalls = ({ kind }: Statement): boolean => /^(insert|change|truncate|execute)$/.test(kind);

/** Why an entry that binds has no answer, if it has no query or reads no table. */
function whyNoQuery({ bound, serverCall, purpose }: Binding): Fault | undefined {
  const { steps, parsed } = bound;
  const start = parsed.statements[0]?.start ?? 0;
  if (!steps.some((step) => step.queries)) {
    const follows = simpleStatementsIn(steps.map(({ statement }) => statement)).some(writesOrCalls)
      ? "The access mode answers writes and calls."
      : undefined;
    const hint = bound.warnings.length > 0 ? "Only SQL in a string constant can be read." : follows;
    return new BindError(parsed.statements.length === 0 ? "no-statement" : "no-query", [], start, hint);
  }
  if (bound.sources.length > 0 || purpose !== "strict") return undefined;
  if (serverCall !== undefined) return new BindError("only-server", [], serverCall);
  return new BindError("no-table", [], start);
}

/** Skips an entry that binds, but has no query or reads no table. */
export function requireQuery(binding: Binding): Bound {
  const fault = whyNoQuery(binding);
  if (fault !== undefined) throw fault;
  return binding.bound;
}

const SESSION_VERBS = words("begin open close deallocate raiserror throw break continue : waitfor revert");

/** Whether a statement may name objects that the binder does not look up, as CREATE INDEX and GRANT do. */
function mayNameObjects(statement: Statement): boolean {
  if (statement.kind === "other") return !SESSION_VERBS.has(statement.verb);
  if (statement.kind === "drop") return !statement.paths.every(isTemporary);
  if (statement.kind === "create-table" || statement.kind === "alter-table")
    return !isTemporary(statement.path) || ("query" in statement && statement.query !== undefined);
  return /^(create-|transfer|security-policy)/.test(statement.kind);
}

/**
 * An entry with no statement may stand for text that the server withheld. CHANGETABLE counts as one of SQL Server's
 * own tables, but it reads the changes to one of the user's.
 */
const hidesNothing = ({ unseen, parsed, dynamic, sources }: Bound): boolean =>
  unseen.length === 0 &&
  parsed.statements.length > 0 &&
  !sources.some(({ node }) => lastOf(node.path).key === "changetable") &&
  ![parsed, ...dynamic.map((run) => run.parsed)].some(({ statements }) =>
    simpleStatementsIn(statements).some(mayNameObjects),
  );

/** Skips an entry none of whose statements is seen to read, write or call anything. */
export function requireAccess(binding: Binding): Bound {
  const { bound, serverCall } = binding;
  const { sources, calls, writes, procedures, unseen, steps } = bound;
  const reads = sources.some(({ object, node }) => object !== undefined || !isSystem(node.path));
  if (
    reads ||
    calls.length + procedures.length > 0 ||
    writes.some(({ relation }) => relation !== OPAQUE) ||
    bound.runsUnseenSql
  )
    return bound;
  const fault = unseen.find((text) => text.fault !== undefined)?.fault;
  const queries = steps.some((step) => step.queries);
  if (
    queries &&
    binding.purpose === "lenient" &&
    (fault === undefined || steps.some(({ result }) => result !== undefined))
  )
    return bound;
  if (fault !== undefined) throw fault;
  const skip =
    serverCall !== undefined && (queries || steps.some((step) => step.runsUnseen))
      ? new BindError("only-system-objects", [], serverCall)
      : whyNoQuery(binding);
  if (skip === undefined) return bound;
  skip.isHarmless = hidesNothing(bound);
  throw skip;
}
