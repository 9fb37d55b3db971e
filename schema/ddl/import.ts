import { isTemporary, objectKey } from "../../analysis/binder/objects.ts";
import { closure } from "../../analysis/roles.ts";
import { toFault } from "../../grammar/skip.ts";
import type {
  FunctionDefinition,
  Statement,
  SynonymDefinition,
  TableDefinition,
  TypeDefinition,
  ViewDefinition,
} from "../../grammar/statement-tree.ts";
import { type ColumnDefinition, lastOf, type Path, pathText } from "../../grammar/tree.ts";
import { Catalog, type CatalogObject } from "../../metadata/catalog.ts";
import { type CatalogDocument, catalogDocument, type ObjectRecord, objectName } from "../../metadata/document.ts";
import { bindFunction, bindView, type Context, declaredColumns } from "./bodies.ts";
import { type Definition, DefinitionFinder, type ScriptStatement } from "./definitions.ts";

type ObjectDefinition = Definition<TableDefinition | ViewDefinition | FunctionDefinition>;

const nameOf = (path: Path): string => objectName(path.at(-2)?.text, lastOf(path).text);
const textOf = ({ parsed, statement }: Definition): string => parsed.sql.slice(statement.start, statement.end);
const isAlter = (definition: Definition): boolean => /^alter/i.test(textOf(definition));

function ofKind<Kind extends Statement>(
  definitions: readonly Definition[],
  ...kinds: Kind["kind"][]
): Definition<Kind>[] {
  return definitions.filter((definition): definition is Definition<Kind> => kinds.includes(definition.statement.kind));
}

/** A catalog that works out an object's columns when a name first asks for it, so scripts may come in any order. */
class UnfoldingCatalog extends Catalog {
  unfold: (object: CatalogObject) => boolean = () => true;

  override find(key: string): CatalogObject | undefined {
    const object = super.find(key);
    return object !== undefined && this.unfold(object) ? object : undefined;
  }
}

class SchemaImport implements Context {
  readonly catalog: UnfoldingCatalog;
  private readonly warn: (warning: string) => void;
  private readonly objects = new Map<string, ObjectDefinition>();
  private readonly types: Map<string, TypeDefinition>;
  private readonly alterations = new Map<string, Definition[]>();
  private readonly states = new Map<CatalogObject, "binding" | "done" | "failed">();

  constructor(definitions: readonly Definition[], warn: (warning: string) => void) {
    this.warn = warn;
    this.types = new Map(
      ofKind<TypeDefinition>(definitions, "create-type").map(({ statement }) => [objectKey(statement.path), statement]),
    );
    for (const definition of ofKind<ObjectDefinition["statement"]>(
      definitions,
      "create-table",
      "create-view",
      "create-function",
    ))
      this.define(definition);
    for (const definition of ofKind<Statement & { path: Path }>(
      definitions,
      "add-columns",
      "drop-columns",
      "alter-column",
    ))
      this.noteAlteration(definition);
    const records = [...this.objects.values()].map(({ statement }): ObjectRecord => {
      const returns =
        statement.kind === "create-function" ? statement.returns && this.baseType(statement.returns) : undefined;
      const kind =
        statement.kind === "create-function"
          ? returns === undefined
            ? "table function"
            : "scalar function"
          : statement.kind === "create-view"
            ? "view"
            : "table";
      return { name: nameOf(statement.path), kind, id: 0, returns, columns: [], uses: [] };
    });
    this.catalog = new UnfoldingCatalog(
      "The schema",
      catalogDocument(records, this.synonyms(ofKind<SynonymDefinition>(definitions, "create-synonym"))),
    );
    this.catalog.unfold = (object) => this.unfold(object);
  }

  baseType(type: string): string {
    return this.types.get(type.replace(/^dbo\./, ""))?.base ?? type.replace(/^sys\./, "");
  }

  tableType(type: string): readonly ColumnDefinition[] | undefined {
    return this.types.get(type.replace(/^dbo\./, ""))?.columns;
  }

  finish(): CatalogDocument {
    const objects = this.catalog.objects.filter((object) => this.unfold(object));
    for (const object of objects) {
      const definition = this.objects.get(object.name.toLowerCase()) as ObjectDefinition;
      if (definition.statement.kind === "create-function" && definition.statement.query === undefined)
        this.bindBody(object, definition);
    }
    const incomplete = objects.filter((object) =>
      closure([object], (used) => used.isFunction).some(({ record }) => record.incomplete),
    );
    for (const { record } of incomplete) record.incomplete = true;
    const kept = new Set(objects.map(({ name }) => name));
    const records = objects.map(({ record }, position) => ({
      ...record,
      id: position + 1,
      uses: record.uses.filter(([name]) => kept.has(name)),
    }));
    return catalogDocument(
      records,
      this.catalog.document.synonyms.filter(([, target]) => kept.has(target)),
    );
  }

  private define(definition: ObjectDefinition): void {
    const { path } = definition.statement;
    if (isTemporary(path)) return;
    const earlier = this.objects.get(objectKey(path));
    // ALTER VIEW and ALTER FUNCTION are the final word, wherever they stand.
    if (earlier !== undefined && isAlter(earlier) && !isAlter(definition)) return;
    if (earlier !== undefined && isAlter(earlier) === isAlter(definition) && textOf(earlier) !== textOf(definition)) {
      this.warn(`${definition.place}: ${nameOf(path)} replaces the definition at ${earlier.place}.`);
    }
    this.objects.set(objectKey(path), definition);
  }

  private noteAlteration(definition: Definition<Statement & { path: Path }>): void {
    const { statement, place } = definition;
    if (isTemporary(statement.path) || (statement.kind === "add-columns" && statement.columns.length === 0)) return;
    const key = objectKey(statement.path);
    if (this.objects.get(key)?.statement.kind === "create-table")
      this.alterations.set(key, [...(this.alterations.get(key) ?? []), definition]);
    else this.warn(`${place}: ALTER TABLE ${nameOf(statement.path)} is left out. No script creates that table.`);
  }

  private synonyms(definitions: readonly Definition<SynonymDefinition>[]): CatalogDocument["synonyms"] {
    return definitions.flatMap(({ statement: { path, target }, place }): CatalogDocument["synonyms"] => {
      const found = target.length < 4 ? this.objects.get(objectKey(target)) : undefined;
      if (found !== undefined) return [[nameOf(path), nameOf(found.statement.path)]];
      this.warn(`${place}: the synonym ${nameOf(path)} is left out. No script defines ${pathText(target)}.`);
      return [];
    });
  }

  private tableColumns(statement: TableDefinition): ColumnDefinition[] {
    const columns = new Map(statement.columns.map((column) => [column.name.key, column]));
    const changes = (this.alterations.get(objectKey(statement.path)) ?? []).map((definition) => definition.statement);
    for (const change of changes) {
      if (change.kind === "add-columns") for (const column of change.columns) columns.set(column.name.key, column);
      else if (change.kind === "drop-columns") for (const { key } of change.names) columns.delete(key);
      else if (change.kind === "alter-column" && columns.has(change.column.name.key))
        columns.set(change.column.name.key, change.column);
    }
    return [...columns.values()];
  }

  /** Gives an object its columns, and says whether it can be used. One that is defined by itself cannot. */
  private unfold(object: CatalogObject): boolean {
    if (!this.states.has(object)) {
      this.states.set(object, "binding");
      const definition = this.objects.get(object.name.toLowerCase()) as ObjectDefinition;
      const { statement } = definition;
      try {
        if (statement.kind === "create-view" || (statement.kind === "create-function" && statement.query !== undefined))
          this.bindBody(object, definition);
        else {
          const columns =
            statement.kind === "create-function" ? (statement.columns ?? []) : this.tableColumns(statement);
          object.record.columns = declaredColumns(definition, columns, this);
          if (columns.some(({ hidden }) => hidden))
            object.record.hidden = columns.filter(({ hidden }) => hidden).map(({ name }) => name.text);
        }
        this.states.set(object, "done");
      } catch (thrown) {
        this.warn(`${definition.place}: the ${object.kind} ${object.name} is left out. ${toFault(thrown).message}`);
        this.states.set(object, "failed");
      }
    }
    return this.states.get(object) === "done";
  }

  private bindBody({ record, kind, name }: CatalogObject, definition: ObjectDefinition): void {
    const { statement, place, headOnly } = definition;
    const body =
      statement.kind === "create-view"
        ? bindView({ ...definition, statement }, this)
        : bindFunction({ ...definition, statement: statement as FunctionDefinition }, this);
    record.columns = body.columns ?? record.columns;
    record.uses = body.uses;
    if (headOnly || body.gaps.length > 0) record.incomplete = true;
    if (body.gaps.length > 0)
      this.warn(`${place}: the ${kind} ${name} is read only in part. ${body.gaps.slice(0, 3).join(" ")}`);
  }
}

/** Makes a catalog of the definitions in some scripts, and names each that it cannot read in full. */
export function importSchema(statements: Iterable<ScriptStatement>): { document: CatalogDocument; warnings: string[] } {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const finder = new DefinitionFinder(warn);
  for (const statement of statements) finder.add(statement);
  return { document: new SchemaImport(finder.definitions, warn).finish(), warnings };
}
