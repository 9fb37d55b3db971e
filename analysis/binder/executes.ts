import { type Parsed, parse, parses } from "../../grammar/parse.ts";
import { Fault } from "../../grammar/skip.ts";
import type { Execute, Statement } from "../../grammar/statement-tree.ts";
import { lastOf } from "../../grammar/tree.ts";
import type { Step } from "../bound.ts";
import type { Binding } from "./binding.ts";
import { outerOffset, runOf } from "./dynamic-sql.ts";
import { findObject, procedureTest } from "./objects.ts";
import { declare } from "./own-tables.ts";
import { Strings, setsVariables } from "./strings.ts";

/** Binds the SQL inside an EXEC's string, and says whether that could be known. */
export function bindDynamic(
  binding: Binding,
  statement: Execute,
  bindInner: (statements: readonly Statement[], outer: Parsed) => void,
): boolean {
  const { parsed, base, locals } = binding;
  const { strings } = locals;
  const run = runOf(statement);
  const sql = run && strings.valueOf(run.sql, parsed);
  if (run === undefined || sql === undefined) return false;
  const parameters = run.parameters && strings.valueOf(run.parameters, parsed);
  for (const [{ start }, holder] of [...sql.pieces, ...(parameters?.pieces ?? [])])
    binding.bound.significant.push({ parsed: holder, start, isName: false });
  binding.spend(sql.text.length, statement.start);
  try {
    binding.parsed = parse(sql.text, parsed.quotedIdentifier, procedureTest(binding.bound.catalog));
    binding.base = base + run.sql.start;
    locals.strings = new Strings();
    // Only a table parameter bears on names, and that must be READONLY.
    const list = `(${parameters?.text})`;
    if (/readonly/i.test(list) && parses(list)) declare(binding, parse(list, true).parameters);
    binding.bound.dynamic.push({ statement, outer: parsed, parsed: binding.parsed });
    bindInner(binding.parsed.statements, parsed);
    return true;
  } catch (thrown) {
    if (thrown instanceof Fault) thrown.offset = outerOffset(parsed.sql, run.sql, thrown.offset);
    throw thrown;
  } finally {
    binding.parsed = parsed;
    binding.base = base;
    locals.strings = strings;
    strings.forget(statement, parsed);
  }
}

/** Binds an EXEC of anything but a known string. */
export function bindCall(binding: Binding, step: Step, statement: Execute): void {
  const { procedure, start, end, args } = statement;
  if (runOf(statement) !== undefined) binding.warn("The entry runs SQL that is built at run time, which is left out.");
  step.changesReal.push("");
  step.runsUnseen = true;
  if (setsVariables(statement, binding.parsed)) step.changesOwn.push("@");
  // EXEC can call a scalar function too.
  const object = procedure === undefined || procedure.length > 3 ? undefined : findObject(binding, procedure);
  if (procedure === undefined || object?.kind !== "scalar function") return;
  const node = {
    kind: "call",
    start,
    end,
    path: procedure,
    args: args.map(({ value }) => value),
    window: undefined,
  } as const;
  binding.bound.calls.push({ at: binding.base + start, step, node, object });
  binding.mention(lastOf(procedure), "function");
}
