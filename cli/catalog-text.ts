import { accessesOf } from "../analysis/access/accesses.ts";
import { NO_EFFECTS } from "../analysis/access/effects.ts";
import { parametersOf } from "../analysis/access/module-summary.ts";
import { TransitiveAccesses } from "../analysis/access/transitive-accesses.ts";
import { sentenceOf } from "../analysis/diagnostics.ts";
import { didYouMean, plural } from "../grammar/text.ts";
import type { Catalog, CatalogObject } from "../metadata/catalog.ts";
import { type ConstraintRecord, catalogCounts, type RoutineRecord, type TypeRecord } from "../metadata/document.ts";
import { InputError } from "../metadata/errors.ts";
import { keyIn } from "../metadata/names.ts";
import { printable } from "../workload/printable.ts";
import { textTable } from "../workload/text-table.ts";

// What `catalog show` prints.

const lines = (texts: readonly (string | false | undefined)[]): string =>
  texts.map((text) => (text ? `${printable(text)}\n` : "")).join("");

export function countsText({ document, routines }: Catalog): string {
  const { tables, views, functions, columns } = catalogCounts(document);
  const routinesOf = (kind: string): string[] => {
    const count = routines.filter((routine) => routine.kind === kind).length;
    return count === 0 ? [] : [plural(count, kind)];
  };
  const objects = [plural(tables, "table"), plural(views, "view"), plural(functions, "function")];
  return [...objects, ...routinesOf("procedure"), ...routinesOf("trigger"), plural(columns, "column")].join(", ");
}

export function listingText({ objects, routines, document }: Catalog): string {
  return textTable(
    ["id", "object", "kind", "columns"],
    [
      ...objects.map(({ record }) => [record.id, record.name, record.kind, record.columns.length]),
      ...routines.map(({ name, kind }) => [null, name, kind, null]),
      ...(document.types ?? []).flatMap(({ name, columns }) =>
        columns === undefined ? [] : [[null, name, "table type", columns.length]],
      ),
    ],
  );
}

function constraintText({ kind, name, columns, expression, references }: ConstraintRecord): string {
  const target = references && ` references ${references.table}`;
  return `${kind}${name === undefined ? "" : ` ${name}`} (${columns.join(", ")})${target ?? ""}${expression === undefined ? "" : `: ${expression}`}`;
}

function objectText({ record, columns }: CatalogObject): string {
  const { name, kind, id, returns, uses, incomplete, computed = [], constraints = [], triggers = [] } = record;
  const names = (references: readonly (readonly (string | undefined)[])[]): string =>
    references.map((reference) => reference.join(".")).join(" ");
  const rows = columns.map(({ id, name, type, bytes, sources }) => [id, name, type, bytes, names(sources ?? [])]);
  return [
    lines([`${name}: ${kind}, id ${id}${returns === undefined ? "" : `, returns ${returns}`}`]),
    rows.length > 0 ? textTable(["id", "column", "type", "bytes", "source"], rows) : "",
    lines([
      uses.length > 0 && `uses: ${names(uses)}`,
      ...computed.map(([column, expression]) => `computed column ${column}: ${expression}`),
      ...constraints.map(constraintText),
      ...triggers.map((trigger) => `trigger ${trigger}`),
      incomplete && "Part of its definition could not be read.",
    ]),
  ].join("");
}

function routineText(routine: RoutineRecord, catalog: Catalog): string {
  const { name, kind, trigger } = routine;
  const transitive = new TransitiveAccesses({ ...NO_EFFECTS, procedures: [routine] }, catalog);
  const rows = accessesOf(transitive).map(({ table, column, role, writes, via }) => [
    table,
    column,
    role,
    writes.join(" "),
    // The first module on every way is the routine itself.
    via.slice(1).join(" > "),
  ]);
  const event =
    trigger && ` on ${trigger.table}, ${trigger.insteadOf ? "instead of" : "after"} ${trigger.verbs.join(", ")}`;
  const parameters = (parametersOf(routine) ?? []).map((parameter) => `${parameter.name.text} ${parameter.type}`);
  return [
    lines([`${name}: ${kind}${event ?? ""}`, parameters.length > 0 && `parameters: ${parameters.join(", ")}`]),
    rows.length > 0 ? textTable(["table", "column", "role", "writes", "via"], rows) : "",
    lines([...transitive.warnings.values()].map(sentenceOf)),
  ].join("");
}

function typeText({ name, base, columns }: TypeRecord): string {
  return columns === undefined
    ? lines([`${name}: type, from ${base}`])
    : lines([`${name}: table type`]) + textTable(["column", "type"], columns);
}

export function detailText(catalog: Catalog, name: string): string {
  const key = keyIn(name);
  const [object, routine, type] = [catalog.find(key), catalog.findRoutine(key), catalog.findType(key)];
  if (object !== undefined) return objectText(object);
  if (routine !== undefined) return routineText(routine, catalog);
  if (type !== undefined) return typeText(type);
  const names = [...catalog.objects, ...catalog.routines].map((known) => known.name);
  const hint = catalog.whyMissing(key) ?? didYouMean(name, names);
  throw new InputError(`${catalog.name} has no object ${name}. ${hint ?? ""}`.trim());
}
