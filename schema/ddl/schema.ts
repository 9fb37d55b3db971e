import type { ColumnTrait } from "../../grammar/tree.ts";
import type { ConstraintRecord, ModuleText, ObjectRecord, TriggerRecord } from "../../metadata/document.ts";

/** Something that may be renamed. Whatever refers to it holds it, and so follows the new name. */
export interface Named {
  name: string;
}

export interface ColumnState extends Named {
  type: string;
  computed: string | undefined;
  traits: readonly ColumnTrait[];
}

export interface ConstraintState {
  readonly kind: ConstraintRecord["kind"] | "need";
  name: string | undefined;
  readonly columns: readonly Named[];
  readonly expression: string | undefined;
  readonly references: { readonly table: Named; readonly columns: readonly Named[] } | undefined;
}

interface Placed extends Named {
  /** The file and line that define it. */
  readonly place: string;
  /** The statement's text, to tell a second definition from a repeat of the first. Empty where it is not known. */
  readonly sql: string;
}

export interface TableState extends Placed {
  readonly kind: "table";
  columns: ColumnState[];
  constraints: ConstraintState[];
  readonly triggers: Set<TriggerState>;
  /** The table to which system versioning copies its columns. */
  history: Named | undefined;
}

export interface ModuleState extends Placed, ModuleText {
  readonly kind: "view" | "function" | "procedure";
  readonly triggers: Set<TriggerState>;
  /** The bodies of `p;2` and so on, by number. */
  numbered?: Map<number, ModuleText> | undefined;
  /** What a server tells of a view or function whose text it does not give, or whose text does not parse. */
  readonly declared?: Pick<ObjectRecord, "kind" | "returns" | "aggregate"> & { readonly columns: ColumnState[] };
}

export interface TriggerState extends Placed, ModuleText, Omit<TriggerRecord, "table"> {
  readonly kind: "trigger";
  table: TableState | ModuleState;
}

export interface SynonymState extends Placed {
  readonly kind: "synonym";
  readonly target: string;
  /** The database or server in front of the target. */
  readonly prefix: readonly string[];
}

export interface TypeState extends Placed {
  readonly kind: "type";
  readonly base: string | undefined;
  readonly columns: readonly ColumnState[] | undefined;
}

export type ObjectState = TableState | ModuleState | TriggerState | SynonymState;

export const keyOf = (name: string): string => name.toLowerCase();

export const columnOf = ({ columns }: TableState, key: string): ColumnState | undefined =>
  columns.find(({ name }) => keyOf(name) === key);

/** A database as its script has left it so far. It is changed in place, so that a script takes linear time. */
export class Schema {
  /** By lower-case name, in the order that the names were first used. One that is gone keeps its place. */
  readonly objects = new Map<string, ObjectState | undefined>();
  readonly types = new Map<string, TypeState>();
  /** The lower-case names of the sequences that the scripts have made. */
  readonly sequences = new Set<string>();
  /** What became of each object that is gone. */
  readonly gone = new Map<string, string>();
  /** Changes that came before the CREATE of their object, with the warning for if none comes. */
  readonly waiting = new Map<string, { readonly apply: () => void; readonly warning: string | undefined }[]>();
  /** Warnings of what was dropped or replaced on an assumption, and has not been made anew. */
  readonly assumed = new Map<string, string>();
  /** Modules that only an ALTER has defined so far. */
  readonly provisional = new Set<ObjectState>();
  /** The names that the scripts give their own database. */
  readonly databases = new Set<string>();
  /** The databases in which the scripts make or change objects, by lower-case name. */
  readonly homes = new Map<string, string>();
  /** The table that last had a constraint of each name. */
  private readonly owners = new Map<string, TableState>();
  tableCount = 0;
  /** Set where it began as a whole catalog, so that no later script will make what it lacks. */
  isWhole = false;

  find(key: string): ObjectState | undefined {
    return this.objects.get(key);
  }

  findTable(key: string): TableState | undefined {
    const found = this.find(key);
    return found?.kind === "table" ? found : undefined;
  }

  /** Whether `find` can be trusted for a name: the schema is whole, or a script has made an object of that name. */
  hasSeen(key: string): boolean {
    return this.isWhole || this.objects.has(key);
  }

  /** Why there is no such object, if that is settled. */
  fateOf(key: string): string | undefined {
    return this.gone.get(key) ?? (this.isWhole ? "There is nothing of that name." : undefined);
  }

  add(object: ObjectState): void {
    const key = keyOf(object.name);
    this.tableCount += Number(object.kind === "table") - Number(this.find(key)?.kind === "table");
    this.objects.set(key, object);
    this.gone.delete(key);
    this.assumed.delete(key);
    const waiting = this.waiting.get(key) ?? [];
    this.waiting.delete(key);
    for (const { apply } of waiting) apply();
  }

  remove(object: ObjectState, fate: string): void {
    const key = keyOf(object.name);
    this.tableCount -= Number(object.kind === "table");
    this.objects.set(key, undefined);
    this.gone.set(key, `${object.name} ${fate}.`);
  }

  wait(key: string, apply: () => void, warning: string | undefined): void {
    const waiting = this.waiting.get(key) ?? [];
    waiting.push({ apply, warning });
    this.waiting.set(key, waiting);
  }

  noteConstraint(table: TableState, { name }: ConstraintState): void {
    if (name !== undefined) this.owners.set(keyOf(name), table);
  }

  /** Finds a constraint by its bare name. Gives "gone" for one that was dropped or renamed. */
  findConstraint(key: string): { table: TableState; constraint: ConstraintState } | "gone" | undefined {
    const table = this.owners.get(key);
    if (table === undefined) return undefined;
    const constraint = table.constraints.find(({ name }) => keyOf(name ?? "") === key);
    return constraint === undefined || this.find(keyOf(table.name)) !== table ? "gone" : { table, constraint };
  }
}
