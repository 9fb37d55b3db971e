// What a write lands on, behind any views.

import { reachedFrom } from "../analysis/access/effects.ts";
import { moduleSummaryOf } from "../analysis/access/module-summary.ts";
import { relationsBehind } from "../analysis/binder/relations.ts";
import type { Field, WriteUse } from "../analysis/bound.ts";
import { CatalogObject, type Column } from "../metadata/catalog.ts";
import type { RoutineRecord } from "../metadata/document.ts";

/** A view's column stands for the table's that it passes on. */
function baseColumns(column: Column): Column[] {
  const { owner } = column;
  if (owner.kind === "table") return [column];
  const sources = moduleSummaryOf(owner, owner.catalog).lineage.get(column.key) ?? [];
  return sources.length === 1 ? sources.flatMap((source) => baseColumns(source.column)) : [];
}

export const writtenColumns = (fields: readonly Field[] = []): Column[] =>
  fields.flatMap((field) => reachedFrom(field, new Set())).flatMap(({ column }) => baseColumns(column));

/** A rowversion has its place in a row of values, though only DEFAULT may stand there. */
const takesNoValue = (column: Column): boolean =>
  baseColumns(column).some(({ computed, traits }) => computed !== undefined || traits.includes("identity"));

/** The columns that an insert gives values for. */
export const filledBy = ({ fields, relation }: WriteUse): readonly Field[] =>
  fields ?? relation.columns.filter((field) => field.kind !== "column" || !(field.hidden || takesNoValue(field)));

export const enabledTriggers = ({ relation, verb }: WriteUse): RoutineRecord[] =>
  relationsBehind(relation)
    .flatMap((table) => (table instanceof CatalogObject ? table.triggersOn(verb) : []))
    .filter(({ trigger }) => !trigger?.disabled);
