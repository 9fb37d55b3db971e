import { type Parsed, parse, parses } from "../../grammar/parse.ts";
import { Fault } from "../../grammar/skip.ts";
import type { Execute, Statement } from "../../grammar/statement-tree.ts";
import { shorten } from "../../grammar/text.ts";
import { type Expression, lastOf, type Name, type Path, pathText } from "../../grammar/tree.ts";
import type { Step } from "../bound.ts";
import { BindError, warningOf } from "../diagnostics.ts";
import { isSystem, objectKey } from "../paths.ts";
import type { Binding } from "./binding.ts";
import { outerOffset, runOf } from "./dynamic-sql.ts";
import { findObject, findProcedure, isElsewhere, noteDatabase, procedureTest, remoteSynonym } from "./objects.ts";
import { declare } from "./own-tables.ts";
import { MissingName } from "./scope.ts";
import { constantsIn, Strings, setsVariables } from "./strings.ts";
import { isSystemProcedure, runsUnseenSql } from "./system-procedures.ts";

/** The text of an expression, if it is made of constants. Those then bear on the entry's answer. */
function knownText(binding: Binding, node: Expression): string | undefined {
  const { parsed, bound, locals } = binding;
  binding.countInner(locals.strings.sizeOf(node, parsed), node.start);
  const known = locals.strings.valueOf(node, parsed);
  for (const constant of known === undefined ? [] : constantsIn(known))
    bound.significant.push({ parsed: constant.parsed, start: constant.node.start, isName: false });
  return known?.text;
}

/** Binds the SQL inside an EXEC's string, and says whether that could be known. */
export function bindDynamic(
  binding: Binding,
  statement: Execute,
  bindInner: (statements: readonly Statement[], outer: Parsed) => void,
): boolean {
  const { parsed, base, locals, ownSchema } = binding;
  const { strings } = locals;
  const run = runOf(statement);
  const sql = run && knownText(binding, run.sql);
  if (run === undefined || sql === undefined) return false;
  const parameters = run.parameters && knownText(binding, run.parameters);
  const unseenBefore = binding.bound.unseen.length;
  try {
    binding.parsed = parse(sql, parsed.quotedIdentifier, procedureTest(binding.bound.catalog));
    binding.base = base + run.sql.start;
    // A string runs in the caller's default schema, and not in that of the module around it.
    binding.ownSchema = undefined;
    locals.strings = new Strings();
    // Only a table parameter bears on names, and that must be READONLY.
    const list = `(${parameters})`;
    if (/readonly/i.test(list) && parses(list)) declare(binding, parse(list, true).parameters);
    binding.bound.dynamic.push({ statement, outer: parsed, parsed: binding.parsed });
    bindInner(binding.parsed.statements, parsed);
    for (const { fault } of binding.bound.unseen.slice(unseenBefore))
      if (fault !== undefined) fault.offset = outerOffset(parsed.sql, run.sql, fault.offset);
    return true;
  } catch (thrown) {
    if (thrown instanceof Fault) thrown.offset = outerOffset(parsed.sql, run.sql, thrown.offset);
    // The text may be in a variable, and so nowhere in the statement.
    if (binding.followsCalls) binding.bound.unseen.push({ text: sql, fault: undefined });
    throw thrown;
  } finally {
    binding.parsed = parsed;
    binding.base = base;
    binding.ownSchema = ownSchema;
    locals.strings = strings;
    strings.forget(statement);
  }
}

function unknownProcedure({ bound: { catalog } }: Binding, path: Path): Fault {
  const hint = (): string | undefined =>
    !catalog.knowsRoutines && !catalog.bundled
      ? "Make the catalog from T-SQL scripts, or compile those again."
      : (catalog.whyMissing(objectKey(path)) ?? catalog.namesOf("procedure").didYouMean(objectKey(path)));
  const name = shorten(pathText(path));
  const rule = catalog.knowsRoutines ? "unknown-procedure" : "no-procedures";
  return new MissingName(rule, [name, catalog.name], (path[0] as Name).start, { name: objectKey(path), hint });
}

function noteRunTimeSql(binding: Binding): void {
  binding.warn(warningOf("run-time-sql", binding.followsCalls));
  binding.bound.runsUnseenSql = true;
}

/** The procedure that a call names, itself or through a variable that holds a constant. */
function calledPath(binding: Binding, path: Path): Path | undefined {
  const name = lastOf(path);
  if (!name.key.startsWith("@")) return path;
  const known = knownText(binding, { kind: "variable", start: name.start, end: name.end, name });
  if (known === undefined || !parses(`exec ${known}`)) return undefined;
  const [call] = parse(`exec ${known}`, true).statements;
  const { start, end } = name;
  return call?.kind === "execute" ? call.procedure?.map(({ text, key }) => ({ text, key, start, end })) : undefined;
}

function bindProcedure(binding: Binding, statement: Execute): void {
  const { start, remote, args } = statement;
  const path = statement.procedure && calledPath(binding, statement.procedure);
  if (remote || (path !== undefined && path.length > 3)) throw new BindError("remote-call", [], start);
  if (path !== undefined && isElsewhere(binding, path)) throw new BindError("other-database-call", [], start);
  const key = path === undefined ? "" : lastOf(path).key;
  const routine = path && findProcedure(binding, path);
  const parameters = args.map(({ name }) => name?.key ?? "");
  if (path === undefined || (routine === undefined && runsUnseenSql(key, parameters))) noteRunTimeSql(binding);
  else if (routine !== undefined) {
    noteDatabase(binding, path);
    binding.bound.procedures.push(routine);
    binding.statement?.calls.push({ module: routine, args });
  } else if (key === "sp_execute" || key === "sp_cursorexecute") throw new BindError("unprepared-handle", [], start);
  else if (isSystem(path) || isSystemProcedure(key)) binding.serverCall ??= binding.base + start;
  else throw remoteSynonym(binding.bound.catalog, path) ?? unknownProcedure(binding, path);
}

/** Binds an EXEC of anything but a known string. */
export function bindCall(binding: Binding, step: Step, statement: Execute): void {
  const { procedure, start, end } = statement;
  const args = statement.args.map(({ value }) => value);
  step.changesReal.push("");
  step.runsUnseen = true;
  if (setsVariables(statement)) step.changesOwn.push("@");
  for (const value of args)
    if (value.kind === "column")
      binding.bound.bareValues.push({ parsed: binding.parsed, start: value.start, end: value.end });
  // EXEC can call a scalar function too.
  const object = procedure === undefined || procedure.length > 3 ? undefined : findObject(binding, procedure);
  if (runOf(statement) !== undefined) noteRunTimeSql(binding);
  else if (procedure !== undefined && object?.kind === "scalar function") {
    const node = { kind: "call", start, end, path: procedure, args, window: undefined } as const;
    binding.bound.calls.push({ at: binding.base + start, step, node, object });
    binding.mention(lastOf(procedure), "function");
  } else if (binding.followsCalls) bindProcedure(binding, statement);
}
