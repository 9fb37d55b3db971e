import { type Parsed, tokensIn } from "../../grammar/parse.ts";
import type { Lost } from "../../grammar/recover.ts";
import { type Fault, toFault } from "../../grammar/skip.ts";
import { StringLiteral } from "../../grammar/tokens.ts";
import type { Span } from "../../grammar/tree.ts";
import type { Judged } from "../bound.ts";
import { type Binding, TooCostly } from "./binding.ts";

// Where everything that an entry may touch is wanted, a statement that does not bind costs only itself.

/** Notes text that could not be seen into. The names in its strings count, so its shape includes those. */
function noteUnseen(binding: Binding, span: Span, fault: Fault | undefined): void {
  const { parsed, bound } = binding;
  bound.unseen.push({ text: parsed.sql.slice(span.start, span.end), fault, place: { parsed, span } });
  for (const token of tokensIn(parsed, span)) if (token.tokenType === StringLiteral) binding.dependOn(token, false);
}

function noteFault(binding: Binding, span: Span, fault: Fault): void {
  binding.warn(`A statement is left out. ${fault.message}`);
  noteUnseen(binding, span, fault);
}

export function noteLost(binding: Binding, lost: readonly Lost[]): void {
  for (const statement of lost) noteFault(binding, statement, statement.fault);
}

function judge(binding: Binding, node: Span): Judged {
  const text = binding.parsed.sql.slice(node.start, node.end);
  binding.judged = { node, text, faults: [], rows: undefined, inserts: [], calls: [], reads: [], writes: [] };
  binding.bound.judged?.push(binding.judged);
  return binding.judged;
}

/** Binds one statement or a part of one. If that fails, what it had found is taken back. */
export function isolated(binding: Binding, span: Span, bind: () => void): void {
  const { bound, doubts } = binding;
  const { reads, sources, calls, aggregates, stars, writes, procedures, tested, unseen } = bound;
  const lists = [reads, sources, calls, aggregates, stars, writes, procedures, tested];
  const lengths = lists.map(({ length }) => length);
  const unseenBefore = unseen.length;
  const outer = binding.judged;
  const judged = bound.judged === undefined || outer?.node === span ? outer : judge(binding, span);
  try {
    bind();
    if (binding.doubts > doubts && unseen.length === unseenBefore) noteUnseen(binding, span, undefined);
  } catch (thrown) {
    if (thrown instanceof TooCostly) throw thrown;
    for (const [at, list] of lists.entries()) list.length = lengths[at] as number;
    binding.feeding = undefined;
    judged?.faults.push(toFault(thrown));
    noteFault(binding, span, toFault(thrown));
  }
  if (judged === undefined) return;
  judged.reads = reads.slice(lengths[lists.indexOf(reads)]);
  judged.writes = writes.slice(lengths[lists.indexOf(writes)]);
  for (const { node, object } of [
    ...sources.slice(lengths[lists.indexOf(sources)]),
    ...calls.slice(lengths[lists.indexOf(calls)]),
  ])
    if (object?.isFunction && node.args !== undefined && judged.node !== outer?.node && !("procedure" in span))
      judged.calls.push({ module: object, args: node.args.map(() => undefined) });
  binding.judged = outer;
}

/** The strings in a text, of which SQL that it builds at run time may be made. */
export const stringsIn = ({ tokens }: Parsed): string =>
  tokens.flatMap(({ tokenType, text }) => (tokenType === StringLiteral ? text : [])).join("\n");
