import { Rowset } from "../../analysis/binder/relations.ts";
import { derived } from "../../analysis/bound.ts";
import { sentenceOf } from "../../analysis/diagnostics.ts";
import { bindModule, type ParsedModule, parseModule } from "../../analysis/modules/bodies.ts";
import { FULL_TEXT_INDEX } from "../../grammar/definition-tree.ts";
import { toFault } from "../../grammar/skip.ts";
import { Catalog, CatalogObject } from "../../metadata/catalog.ts";
import { catalogDocument, type ObjectRecord, type TypeRecord } from "../../metadata/document.ts";
import { parseType } from "../../metadata/sql-type.ts";
import { otherDatabases } from "../body-check.ts";
import { columnRecord, computedType, describeBody } from "./bodies.ts";
import {
  type ColumnState,
  keyOf,
  type ModuleState,
  type Named,
  type Schema,
  type TableState,
  type TypeState,
} from "./schema.ts";
import { baseType } from "./tables.ts";

export const unlessEmpty = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);

const namesOf = (triggers: ReadonlySet<Named>): string[] | undefined =>
  unlessEmpty([...triggers].map(({ name }) => name));

/** A catalog of a schema as it stands. It works out an object when a name first asks for it, so bodies bind in any order. */
export class SchemaCatalog extends Catalog {
  /** The objects that failed, each with the warning that says why. */
  readonly leftOut = new Map<TableState | ModuleState, string>();
  private readonly schema: Schema;
  private readonly warn: (warning: string) => void;
  /** An object is undefined here if it failed or is being bound, so a view that selects from itself finds nothing. */
  private readonly unfolded = new Map<TableState | ModuleState, CatalogObject | undefined>();

  constructor(schema: Schema, warn: (warning: string) => void) {
    super("The schema", catalogDocument([]));
    this.schema = schema;
    this.warn = warn;
  }

  override find(key: string): CatalogObject | undefined {
    const named = this.schema.find(key);
    const state = named?.kind === "synonym" && named.prefix.length < 2 ? this.schema.find(keyOf(named.target)) : named;
    if (state === undefined || state.kind === "synonym" || state.kind === "trigger" || state.kind === "procedure")
      return undefined;
    if (!this.unfolded.has(state)) {
      this.unfolded.set(state, undefined);
      try {
        const record = state.kind === "table" ? this.tableRecord(state) : this.moduleRecord(state);
        this.unfolded.set(state, new CatalogObject(this, record));
      } catch (thrown) {
        const warning = `${state.place}: the ${state.kind} ${state.name} is left out. ${toFault(thrown).message}`;
        this.leftOut.set(state, warning);
        this.warn(warning);
      }
    }
    return this.unfolded.get(state);
  }

  override findType(name: string): TypeRecord | undefined {
    const type = this.schema.types.get(parseType(name).name);
    return type && this.typeRecord(type);
  }

  typeRecord({ name, base, columns }: TypeState): TypeRecord {
    return { name, base, columns: columns?.map((column) => [column.name, baseType(this.schema, column.type)]) };
  }

  /** Binds a function with statements in it. Its columns are declared, so this can wait, and it may call itself. */
  bindProcedural({ record }: CatalogObject, state: ModuleState): void {
    const module = parseModule(state);
    if (module.statement.query === undefined) this.bindBody(record, state, module);
  }

  warnOfDatabases(
    { place, kind, name }: Pick<ModuleState, "place" | "name"> & { kind: string },
    databases: Iterable<string>,
  ): void {
    for (const warning of otherDatabases(`${place}: the ${kind} ${name}`, databases, this.schema.databases))
      this.warn(warning);
  }

  private columnsOfTable(owner: string, columns: readonly ColumnState[]): ObjectRecord["columns"] {
    const typeOf = (type: string): string => baseType(this.schema, type);
    const relation = new Rowset(
      columns.map(({ name, type }) => derived({ text: name, key: keyOf(name) }, [], undefined, typeOf(type))),
    );
    return columns.map(({ name, type, computed }, position) => {
      const declared = computed === undefined ? type : computedType(computed, relation, owner, this);
      return columnRecord(name, typeOf(declared), position);
    });
  }

  private tableRecord({ name, columns, constraints, triggers, history }: TableState): ObjectRecord {
    // Beside a column set, `*` gives that in place of the sparse columns.
    const hasSet = columns.some(({ traits }) => traits.includes("column set"));
    const hidden = columns.filter(({ traits }) => traits.includes("hidden") || (hasSet && traits.includes("sparse")));
    return {
      name,
      kind: "table",
      id: 0,
      columns: this.columnsOfTable(name, columns),
      uses: [],
      hidden: unlessEmpty(hidden.map((column) => column.name)),
      traits: unlessEmpty(
        columns.flatMap((column) => (column.traits.length > 0 ? [[column.name, [...column.traits]]] : [])),
      ),
      computed: unlessEmpty(
        columns.flatMap((column) => (column.computed === undefined ? [] : [[column.name, column.computed]])),
      ),
      triggers: namesOf(triggers),
      history: history?.name,
      // `CONTAINS(*, …)` in a body needs the full-text index now. Other constraints come once all bodies are bound.
      constraints: constraints
        .filter((own) => own.name === FULL_TEXT_INDEX && own.kind === "index")
        .map((index) => ({ kind: "index", name: index.name, columns: index.columns.map((column) => column.name) })),
    };
  }

  private moduleRecord(state: ModuleState): ObjectRecord {
    const { name, sql, quotedIdentifier, declared } = state;
    const definition = { sql, quotedIdentifier };
    const triggers = namesOf(state.triggers);
    if (declared !== undefined) {
      const columns = this.columnsOfTable(name, declared.columns);
      const text = sql === "" ? undefined : { definition };
      return { ...declared, name, id: 0, columns, uses: [], triggers, incomplete: true, ...text };
    }
    const module = parseModule(state);
    const { statement, parsed } = module;
    const record: ObjectRecord = { name, kind: "view", id: 0, columns: [], uses: [], triggers, definition };
    if (statement.kind === "create-function") {
      const declared = new Map(statement.columns?.map((column) => [column.name.key, column]));
      const columns = [...declared.values()].map(({ name, type = "", computed, traits }) => ({
        name: name.text,
        type,
        computed: computed && parsed.sql.slice(computed.start, computed.end),
        traits,
      }));
      record.kind = statement.returns === undefined ? "table function" : "scalar function";
      record.returns = statement.returns && baseType(this.schema, statement.returns);
      record.aggregate = statement.aggregate || undefined;
      record.columns = this.columnsOfTable(state.name, columns);
    }
    if (statement.query !== undefined) this.bindBody(record, state, module);
    return record;
  }

  private bindBody(record: ObjectRecord, state: ModuleState, module: ParsedModule): void {
    const body = bindModule(module, state.name, this);
    const { columns, uses } = describeBody(body, state.kind === "view", (type) => baseType(this.schema, type));
    const gaps = body.bound.warnings;
    record.columns = columns ?? record.columns;
    record.uses = uses;
    this.warnOfDatabases(state, body.databases);
    if (gaps.length === 0) return;
    record.incomplete = true;
    this.warn(
      `${state.place}: the ${record.kind} ${record.name} is read only in part. ${gaps.slice(0, 3).map(sentenceOf).join(" ")}`,
    );
  }
}
