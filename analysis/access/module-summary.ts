import { toFault } from "../../grammar/skip.ts";
import type { Declaration } from "../../grammar/statement-tree.ts";
import { type Catalog, CatalogObject, type Column } from "../../metadata/catalog.ts";
import type { ModuleText, RoutineRecord } from "../../metadata/document.ts";
import { bareKey } from "../../metadata/names.ts";
import { relationsBehind } from "../binder/relations.ts";
import { causeOf, warningOf } from "../diagnostics.ts";
import {
  bindModule,
  bindRoutine,
  bindTableExpression,
  headOf,
  type ModuleHead,
  parseModule,
} from "../modules/bodies.ts";
import { type Effects, effectsOf, NO_EFFECTS, namedIn, type Reached, reachedFrom } from "./effects.ts";

/** A view, function, procedure or trigger. */
export type Module = CatalogObject | RoutineRecord;

/** What a module does whenever it is used. For a view, that leaves out what only its columns are made of. */
export interface ModuleSummary {
  readonly effects: Effects;
  /** For each column of a view or inline function, what it is computed from. */
  readonly lineage: ReadonlyMap<string, readonly Reached[]>;
  /** The objects in its outermost FROM, where a DELETE through it lands. */
  readonly from: readonly CatalogObject[];
  /** The databases that it puts in front of names. */
  readonly databases: readonly string[];
  /** The last part of every name that it looks up, whether or not that is found. */
  readonly lookups: readonly string[];
  /** Set for a view without CHECK OPTION, whose conditions no new row is tested by. */
  readonly unchecked?: boolean;
  /** The strings in a body that calls procedures, of which those may build SQL. */
  readonly passed?: string | undefined;
}

const NO_LINEAGE = new Map<string, Reached[]>();

const summaries = new WeakMap<Module, ModuleSummary>();
const computed = new WeakMap<Column, Effects>();

/** From a catalog without bodies, which says only what each object uses. */
function storedSummary(object: CatalogObject): ModuleSummary {
  const { catalog, uses, kind, columns, record } = object;
  const reached = (column: Column): Reached => ({ column, star: false });
  const unknown = kind === "view" && uses.objects.length === 0;
  const sources = uses.objects.filter((used) => used.kind !== "scalar function");
  const effects: Effects = {
    ...NO_EFFECTS,
    touches: uses.columns.map((column) => ({ ...reached(column), role: "W", filter: kind === "view" })),
    sources,
    functions: uses.objects.filter((used) => used.kind === "scalar function"),
    warnings: unknown ? [warningOf("unknown-view")] : record.incomplete ? [warningOf("partly-known", "it")] : [],
  };
  const lineage = new Map(columns.map(({ key, sources: own = [] }) => [key, catalog.columnsOf(own).map(reached)]));
  const from = [...new Set([...lineage.values()].flatMap((own) => own.map(({ column }) => column.owner)))];
  return { effects, lineage, from, databases: [], lookups: uses.objects.map(({ name }) => bareKey(name)) };
}

function boundSummary(object: CatalogObject, definition: ModuleText): ModuleSummary {
  const module = parseModule(definition);
  const { bound, result, databases, lookups = [] } = bindModule(module, object.name, object.catalog);
  const { statement } = module;
  const named = namedIn(bound);
  const lineage = new Map(result?.columns.map((field) => [field.key ?? "", reachedFrom(field, named)]));
  const from =
    result === undefined ? [] : relationsBehind(result).filter((relation) => relation instanceof CatalogObject);
  let effects = effectsOf(bound);
  if (object.kind === "view") {
    const listed = new Set([...lineage.values()].flatMap((own) => own.map(({ column }) => column)));
    const always = effectsOf(
      bound,
      bound.reads.filter(({ role, selected }) => role !== "S" && !selected),
    );
    const needed = new Set(always.touches.map(({ column }) => column));
    const unlisted = effects.touches.filter(({ column }) => !listed.has(column) && !needed.has(column));
    effects = { ...always, touches: [...always.touches, ...unlisted] };
  } else if (statement.kind === "create-function" && statement.body.length === 0 && statement.query === undefined)
    effects = { ...effects, warnings: [warningOf("clr")] };
  const unchecked = statement.kind === "create-view" && !statement.checkOption;
  return { effects, lineage, from, databases: [...databases], lookups: [...lookups], unchecked };
}

function summarise(module: Module, catalog: Catalog): ModuleSummary {
  if (!(module instanceof CatalogObject)) {
    const { bound, databases, lookups = [], passed } = bindRoutine(module, catalog);
    return {
      effects: effectsOf(bound),
      lineage: NO_LINEAGE,
      from: [],
      databases: [...databases],
      lookups: [...lookups],
      passed,
    };
  }
  const { definition } = module.record;
  if (definition === undefined) return storedSummary(module);
  try {
    return boundSummary(module, definition);
  } catch (thrown) {
    const stored = storedSummary(module);
    return {
      ...stored,
      effects: { ...stored.effects, warnings: [causeOf(toFault(thrown))], unseen: [definition.sql] },
    };
  }
}

/** A module is bound on first use, and the result is kept for as long as its catalog is. */
export function moduleSummaryOf(module: Module, catalog: Catalog): ModuleSummary {
  const summary = summaries.get(module) ?? summarise(module, catalog);
  summaries.set(module, summary);
  return summary;
}

/** The sparse columns that a column set stands for. Any other column has none. */
export const membersOf = ({ traits, owner }: Column): Column[] =>
  traits.includes("column set") ? owner.columns.filter((column) => column.traits.includes("sparse")) : [];

/** Whether a table's column takes its value from others. */
export const isComputed = ({ computed: expression, traits }: Column): boolean =>
  expression !== undefined || traits.includes("column set");

export function computedEffects(column: Column): Effects {
  if (column.computed === undefined) return NO_EFFECTS;
  const { owner } = column;
  const effects =
    computed.get(column) ??
    effectsOf(bindTableExpression(column.computed, "value", owner, owner.name, owner.catalog).bound);
  computed.set(column, effects);
  return effects;
}

export const modulesOf = ({ objects, routines }: Catalog): Module[] => [
  ...objects.filter(({ kind }) => kind !== "table"),
  ...routines,
];

const heads = new WeakMap<Module, ModuleHead | undefined>();

/** The parameters of a procedure or function, or undefined if its text is not known. */
export function parametersOf(module: Module): readonly Declaration[] | undefined {
  const { definition } = module instanceof CatalogObject ? module.record : module;
  if (!heads.has(module)) heads.set(module, definition && headOf(definition));
  return heads.get(module)?.parameters;
}
