import { reachedFrom } from "../analysis/access/effects.ts";
import { moduleSummaryOf } from "../analysis/access/module-summary.ts";
import { isAutomatic } from "../analysis/access/transitive-accesses.ts";
import { relationsBehind } from "../analysis/binder/relations.ts";
import type { BoundStatement, Field, WriteUse } from "../analysis/bound.ts";
import { parametersOf } from "../analysis/modules/bodies.ts";
import { plural } from "../grammar/text.ts";
import type { WriteVerb } from "../grammar/write-tree.ts";
import { type Catalog, CatalogObject, type Column } from "../metadata/catalog.ts";
import type { RoutineRecord } from "../metadata/document.ts";

// What SQL Server rejects though every name in the statement binds.

/** `key` stays the same for as long as the misfit does. With `onlyIfLost`, it counts only in a statement that ran before. */
export type Misfit = readonly [key: string, reason: string, onlyIfLost?: boolean];

/** The numbers of columns in the results that a procedure returns. */
export type ResultWidths = (procedure: RoutineRecord) => readonly number[];

const parameterLists = new WeakMap<object, ReturnType<typeof parametersOf>>();

export function parametersFor(module: BoundStatement["calls"][number]["module"]): ReturnType<typeof parametersOf> {
  if (!parameterLists.has(module))
    parameterLists.set(module, parametersOf(module instanceof CatalogObject ? module.record : module));
  return parameterLists.get(module);
}

/** A view's column stands for the table's that it passes on. */
function baseColumns(column: Column): Column[] {
  const { owner } = column;
  if (owner.kind === "table") return [column];
  const sources = moduleSummaryOf(owner, owner.catalog).lineage.get(column.key) ?? [];
  return sources.length === 1 ? sources.flatMap((source) => baseColumns(source.column)) : [];
}

export const columnsOf = (field: Field): Column[] =>
  reachedFrom(field, new Set()).flatMap(({ column }) => baseColumns(column));

/** The columns that an insert gives values for. */
export const filledBy = ({ fields, relation }: WriteUse): readonly Field[] =>
  fields ?? relation.columns.filter((field) => field.kind !== "column" || !(field.hidden || takesNoValue(field)));

/** A rowversion has its place in a row of values, though only DEFAULT may stand there. */
const takesNoValue = (column: Column): boolean =>
  baseColumns(column).some(({ computed, traits }) => computed !== undefined || traits.includes("identity"));

function isRequired(column: Column): boolean {
  const has = (kind: string): boolean =>
    column.owner.record.constraints?.some((own) => own.kind === kind && own.columns.includes(column.name)) ?? false;
  return (column.traits.includes("not null") || has("primary key")) && !isAutomatic(column) && !has("default");
}

const triggersOn = ({ relation }: WriteUse, verb: WriteVerb): RoutineRecord[] =>
  relationsBehind(relation)
    .flatMap((table) => (table instanceof CatalogObject ? table.triggersOn(verb) : []))
    .filter(({ trigger }) => !trigger?.disabled);

function insertMisfits({ write, width }: BoundStatement["inserts"][number], resultWidths: ResultWidths): Misfit[] {
  if (write.relation.open) return [];
  const target = write.relation instanceof CatalogObject ? write.relation.name : "its table";
  const fields = width === 0 ? [] : filledBy(write);
  const given = typeof width === "object" ? resultWidths(width) : width === undefined ? [] : [width];
  const giver = typeof width === "object" ? `${width.name} returns` : "it gives";
  const misfits = given
    .filter((count) => count !== fields.length)
    .map(
      (count): Misfit => [
        `width ${count - fields.length}`,
        `The INSERT into ${target} needs ${plural(fields.length, "value")} a row, but ${giver} ${count}.`,
      ],
    );
  if (triggersOn(write, "insert").some(({ trigger }) => trigger?.insteadOf)) return misfits;
  const filled = new Set(fields.flatMap(columnsOf));
  const tables =
    write.relation instanceof CatalogObject && write.relation.kind === "table"
      ? [write.relation]
      : [...filled].map(({ owner }) => owner);
  for (const column of [...new Set(tables)].flatMap(({ columns }) => columns))
    if (!filled.has(column) && isRequired(column))
      misfits.push([
        `omits ${column.key}`,
        `The INSERT gives no value for ${column.owner.name}.${column.name}, which is NOT NULL and has no default.`,
      ]);
  return misfits;
}

function callMisfits({ module, args }: BoundStatement["calls"][number], catalog: Catalog): Misfit[] {
  const parameters = parametersFor(module);
  if (parameters === undefined || ("numbered" in module && module.numbered !== undefined)) return [];
  const { name } = module;
  const misfit = (key: string, reason: string): Misfit => [`${name.toLowerCase()} ${key}`, reason];
  const isFunction = module instanceof CatalogObject;
  if (isFunction ? args.length !== parameters.length : args.length > parameters.length && !args.some(Boolean))
    return [misfit("count", `${name} takes ${plural(parameters.length, "argument")}, but is given ${args.length}.`)];
  const given = new Set(args.map((arg, at) => arg?.key ?? parameters[at]?.name.key));
  return [
    ...args.flatMap((arg) =>
      arg === undefined || parameters.some((own) => own.name.key === arg.key)
        ? []
        : [misfit(arg.key, `${name} has no parameter ${arg.text}.`)],
    ),
    // A table parameter that is left out is empty.
    ...parameters
      .filter(
        (own) => own.value === undefined && !given.has(own.name.key) && !catalog.findType(own.type ?? "")?.columns,
      )
      .map((own) => misfit(own.name.key, `${name} needs a value for ${own.name.text}.`)),
  ];
}

function outputMisfits({ node, calls: [call] }: BoundStatement): Misfit[] {
  const statement = "kind" in node && node.kind === "insert" ? node.source : "kind" in node ? node : undefined;
  if (statement?.kind !== "execute" || call?.module.kind !== "procedure" || call.module.numbered !== undefined)
    return [];
  const { module } = call;
  const parameters = parametersFor(module) ?? [];
  return statement.args.flatMap(({ name, output }, at): Misfit[] => {
    const own = name === undefined ? parameters[at] : parameters.find((other) => other.name.key === name.key);
    return output && own !== undefined && !own.output
      ? [[`output ${at}`, `${own.name.text} of ${module.name} is not an OUTPUT parameter.`]]
      : [];
  });
}

function writeMisfits(write: WriteUse, returnsOutput: boolean): Misfit[] {
  const computed = (write.fields ?? []).flatMap(columnsOf).filter((column) => column.computed !== undefined);
  return [
    ...computed.map(
      ({ owner, name, key }): Misfit => [`sets ${key}`, `${owner.name}.${name} is computed, and cannot be written.`],
    ),
    ...(returnsOutput ? triggersOn(write, write.verb) : [])
      .slice(0, 1)
      .map(
        ({ name }): Misfit => [
          "output",
          `OUTPUT without INTO is not allowed on a table with a trigger, and it has ${name}.`,
        ],
      ),
  ];
}

export function misfitsOf(recorded: BoundStatement, catalog: Catalog, resultWidths: ResultWidths): Misfit[] {
  const { node, inserts, calls, writes } = recorded;
  const outputs = "outputs" in node ? node.outputs : [];
  const returnsOutput = outputs.some(({ into }) => into === undefined);
  const intos = outputs.length - Number(returnsOutput);
  return [
    ...inserts.flatMap((insert) => insertMisfits(insert, resultWidths)),
    ...calls.flatMap((call) => callMisfits(call, catalog)),
    ...outputMisfits(recorded),
    ...writes.flatMap((write, at) => writeMisfits(write, returnsOutput && at < writes.length - intos)),
  ];
}
