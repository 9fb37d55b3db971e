import type { ColumnTrait } from "../grammar/tree.ts";
import type { WriteVerb } from "../grammar/write-tree.ts";
import type { CatalogDocument, ObjectRecord, RecordKind, Reference, RoutineRecord, TypeRecord } from "./document.ts";
import { NameIndex } from "./name-index.ts";
import { parseType } from "./sql-type.ts";

export interface Column {
  readonly kind: "column";
  readonly owner: CatalogObject;
  readonly name: string;
  readonly key: string;
  readonly type: string;
  readonly bytes: number | null;
  readonly id: number;
  /** Whether `*` leaves it out. */
  readonly hidden: boolean;
  readonly traits: readonly ColumnTrait[];
  /** The expression of a computed column. */
  readonly computed: string | undefined;
  /** The columns that a view's column is computed from. */
  readonly sources: readonly Reference[] | undefined;
  /** The last walk of the lineage graph that reached it. */
  visit: number;
}

const NO_TRAITS: readonly ColumnTrait[] = [];

/** What a view or function uses directly. */
export interface Uses {
  readonly objects: readonly CatalogObject[];
  readonly columns: readonly Column[];
}

export interface LazyObject {
  readonly name: string;
  readonly kind: RecordKind;
  read(): ObjectRecord;
}

export interface LazyRoutine {
  readonly name: string;
  read(): RoutineRecord;
}

/** All of a compiled catalog but its objects and routines. */
export type CatalogLists = Omit<CatalogDocument, "objects" | "routines">;

/** A compiled catalog, whose records may each be decoded on first use. */
export interface CatalogSource extends CatalogLists {
  readonly objects: readonly (ObjectRecord | LazyObject)[];
  readonly routines?: readonly (RoutineRecord | LazyRoutine)[] | undefined;
}

/** A table, view or function. Its columns are indexed on first use. */
export class CatalogObject {
  readonly name: string;
  readonly kind: RecordKind;
  readonly catalog: Catalog;
  private source: ObjectRecord | LazyObject;
  private list: Column[] | undefined;
  private index: Map<string, Column> | undefined;
  private resolvedUses: Uses | undefined;

  constructor(catalog: Catalog, source: ObjectRecord | LazyObject) {
    this.name = source.name;
    this.kind = source.kind;
    this.source = source;
    this.catalog = catalog;
  }

  get record(): ObjectRecord {
    if ("read" in this.source) this.source = this.source.read();
    return this.source;
  }

  get isFunction(): boolean {
    return this.kind === "scalar function" || this.kind === "table function";
  }

  get columns(): readonly Column[] {
    if (this.list !== undefined) return this.list;
    const traits = new Map(this.record.traits);
    const computed = new Map(this.record.computed);
    this.list = this.record.columns.map(([name, type, bytes, id, sources]) => ({
      kind: "column",
      owner: this,
      name,
      key: name.toLowerCase(),
      type,
      bytes,
      id,
      hidden: this.record.hidden?.includes(name) ?? false,
      traits: traits.get(name) ?? NO_TRAITS,
      computed: computed.get(name),
      sources,
      visit: 0,
    }));
    return this.list;
  }

  find(key: string): Column | undefined {
    this.index ??= new Map(this.columns.map((column) => [column.key, column]));
    return this.index.get(key);
  }

  /** The columns of the primary key, or none if the catalog records no key. */
  get primaryKey(): Column[] {
    const names = this.record.constraints?.find(({ kind }) => kind === "primary key")?.columns ?? [];
    return names.flatMap((name) => this.find(name.toLowerCase()) ?? []);
  }

  triggersOn(verb: WriteVerb): RoutineRecord[] {
    return this.triggers.filter(({ trigger }) => trigger?.verbs.includes(verb));
  }

  get triggers(): RoutineRecord[] {
    return (this.record.triggers ?? []).flatMap((name) => this.catalog.findRoutine(name.toLowerCase()) ?? []);
  }

  /** For a view, the objects include those that its columns come from. */
  get uses(): Uses {
    if (this.resolvedUses === undefined) {
      const { uses, columns } = this.record;
      const names = new Set(
        [...uses, ...columns.flatMap((column) => column[4] ?? [])].map(([name]) => name.toLowerCase()),
      );
      const objects = [...names].flatMap((key) => this.catalog.find(key) ?? []);
      this.resolvedUses = { objects, columns: this.catalog.columnsOf(uses) };
    }
    return this.resolvedUses;
  }
}

/** What a database holds. */
export class Catalog {
  readonly name: string;
  readonly lists: CatalogLists;
  readonly objects: readonly CatalogObject[];
  /** False for a catalog that cannot tell whether there are procedures or triggers. */
  readonly knowsRoutines: boolean;
  /** Bundled catalogs stand for SkyServer, which runs with QUOTED_IDENTIFIER OFF. */
  readonly bundled: boolean;
  private readonly index = new Map<string, CatalogObject>();
  private readonly source: CatalogSource;
  private readonly routineSources: (RoutineRecord | LazyRoutine)[];
  private routineIndex: Map<string, number> | undefined;
  private routineList: readonly RoutineRecord[] | undefined;
  private types: Map<string, TypeRecord> | undefined;
  private gone: Map<string, string> | undefined;
  private readonly nameIndexes = new Map<string, NameIndex>();

  constructor(name: string, source: CatalogSource, bundled = false) {
    this.name = name;
    this.source = source;
    this.lists = source;
    this.knowsRoutines = source.routines !== undefined;
    this.bundled = bundled;
    this.routineSources = [...(source.routines ?? [])];
    this.objects = source.objects.map((record) => new CatalogObject(this, record));
    for (const object of this.objects) this.index.set(object.name.toLowerCase(), object);
    for (const [synonym, target] of source.synonyms) {
      const object = this.index.get(target.toLowerCase());
      if (object !== undefined) this.index.set(synonym.toLowerCase(), object);
    }
  }

  /** The whole compiled form. It decodes every record. */
  get document(): CatalogDocument {
    const { format, version, objects: _, routines, ...lists } = this.source;
    const objects = this.objects.map(({ record }) => record);
    const { synonyms, remoteSynonyms, ...later } = lists;
    return {
      format,
      version,
      objects,
      synonyms,
      ...(remoteSynonyms && { remoteSynonyms }),
      ...(routines && { routines: [...this.routines] }),
      ...later,
    };
  }

  /** Finds an object by its lower-case name, with the schema in front unless that is dbo. */
  find(key: string): CatalogObject | undefined {
    return this.index.get(key);
  }

  /** Finds a procedure or trigger as `find` does an object. */
  findRoutine(key: string): RoutineRecord | undefined {
    if (this.routineIndex === undefined) {
      const index = new Map(this.routineNames.map((name, at) => [name.toLowerCase(), at]));
      for (const [synonym, target] of this.lists.synonyms) {
        const at = index.get(target.toLowerCase());
        if (at !== undefined) index.set(synonym.toLowerCase(), at);
      }
      this.routineIndex = index;
    }
    const at = this.routineIndex.get(key);
    return at === undefined ? undefined : this.routineAt(at);
  }

  get routineNames(): string[] {
    return this.routineSources.map(({ name }) => name);
  }

  get routines(): readonly RoutineRecord[] {
    this.routineList ??= this.routineSources.map((_, at) => this.routineAt(at));
    return this.routineList;
  }

  private routineAt(at: number): RoutineRecord {
    const source = this.routineSources[at] as RoutineRecord | LazyRoutine;
    const record = "read" in source ? source.read() : source;
    this.routineSources[at] = record;
    return record;
  }

  /** Finds a user-defined type by its name as a declaration writes it. */
  findType(name: string): TypeRecord | undefined {
    this.types ??= new Map(this.lists.types?.map((type) => [type.name.toLowerCase(), type]));
    return this.types.get(parseType(name).name);
  }

  /** Says where the scripts dropped or renamed an object, if they did. */
  whyMissing(key: string): string | undefined {
    this.gone ??= new Map(this.lists.gone?.toReversed());
    return this.gone.get(key);
  }

  /** The names to suggest for one that is missing. Views count as tables. */
  namesOf(kind: Exclude<RecordKind, "view"> | "procedure"): NameIndex {
    const fits = (object: CatalogObject): boolean => (object.kind === "view" ? "table" : object.kind) === kind;
    const index =
      this.nameIndexes.get(kind) ??
      new NameIndex(kind === "procedure" ? this.routineNames : this.objects.filter(fits).map(({ name }) => name));
    this.nameIndexes.set(kind, index);
    return index;
  }

  columnsOf(references: readonly Reference[]): Column[] {
    return references.flatMap(([object, column]) =>
      column === undefined ? [] : (this.find(object.toLowerCase())?.find(column.toLowerCase()) ?? []),
    );
  }
}
