import { tokensIn } from "../../grammar/parse.ts";
import type { UnparsedStatement } from "../../grammar/recover.ts";
import { type Fault, toFault } from "../../grammar/skip.ts";
import { StringLiteral } from "../../grammar/tokens.ts";
import type { Span } from "../../grammar/tree.ts";
import type { BoundStatement } from "../bound.ts";
import { causeOf, warningOf } from "../diagnostics.ts";
import { type Binding, TooCostly } from "./binding.ts";

// Where everything that an entry may touch is wanted, a statement that does not bind costs only itself.

/** Notes text that could not be seen into. The names in its strings count, so its shape includes those. */
function noteUnseen(binding: Binding, span: Span, fault: Fault | undefined): void {
  const { parsed, bound } = binding;
  bound.unseen.push({ text: parsed.sql.slice(span.start, span.end), fault, place: { parsed, span } });
  for (const token of tokensIn(parsed, span)) if (token.tokenType === StringLiteral) binding.dependOn(token, false);
}

function noteFault(binding: Binding, span: Span, fault: Fault): void {
  binding.warn(warningOf("statement-left-out", causeOf(fault)));
  noteUnseen(binding, span, fault);
}

export function noteUnparsed(binding: Binding, lost: readonly UnparsedStatement[]): void {
  for (const statement of lost) noteFault(binding, statement, statement.fault);
}

function startStatement(binding: Binding, node: Span): BoundStatement {
  const text = binding.parsed.sql.slice(node.start, node.end);
  binding.statement = { node, text, faults: [], rows: undefined, inserts: [], calls: [], reads: [], writes: [] };
  binding.bound.statements?.push(binding.statement);
  return binding.statement;
}

/** Binds one statement or a part of one. If that fails, what it had found is taken back. */
export function isolated(binding: Binding, span: Span, bind: () => void): void {
  const { bound, warningCount } = binding;
  const { reads, sources, calls, aggregates, stars, writes, procedures, tested, unseen } = bound;
  const lists = [reads, sources, calls, aggregates, stars, writes, procedures, tested];
  const lengths = lists.map(({ length }) => length);
  const unseenBefore = unseen.length;
  const outer = binding.statement;
  const recorded = bound.statements === undefined || outer?.node === span ? outer : startStatement(binding, span);
  try {
    bind();
    if (binding.warningCount > warningCount && unseen.length === unseenBefore) noteUnseen(binding, span, undefined);
  } catch (thrown) {
    if (thrown instanceof TooCostly) throw thrown;
    for (const [at, list] of lists.entries()) list.length = lengths[at] as number;
    binding.feeding = undefined;
    recorded?.faults.push(toFault(thrown));
    noteFault(binding, span, toFault(thrown));
  }
  if (recorded === undefined) return;
  recorded.reads = reads.slice(lengths[lists.indexOf(reads)]);
  recorded.writes = writes.slice(lengths[lists.indexOf(writes)]);
  for (const { node, object } of [
    ...sources.slice(lengths[lists.indexOf(sources)]),
    ...calls.slice(lengths[lists.indexOf(calls)]),
  ])
    if (object?.isFunction && node.args !== undefined && recorded.node !== outer?.node && !("procedure" in span))
      recorded.calls.push({ module: object, args: node.args.map(() => ({})) });
  binding.statement = outer;
}
