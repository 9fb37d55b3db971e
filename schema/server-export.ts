import { isReadable, parseModule } from "../analysis/modules/bodies.ts";
import { parse } from "../grammar/parse.ts";
import { toFault } from "../grammar/skip.ts";
import { WRITE_VERBS } from "../grammar/write-tree.ts";
import type { CatalogDocument, ModuleText } from "../metadata/document.ts";
import { objectName } from "../metadata/names.ts";
import { compileSchema } from "./ddl/compile.ts";
import { keyOf, type ModuleState, type ObjectState, Schema } from "./ddl/schema.ts";
import type { ScriptFile } from "./ddl/scripts.ts";
import { emptyTable } from "./ddl/tables.ts";
import { columnStates, exportedType } from "./export-columns.ts";
import { type ExportedConstraint, type ExportedObject, readExportedRecords } from "./export-records.ts";

const nameOf = ({ schema, name }: { schema: string; name: string }): string => objectName(schema, name);

/** Builds the state that a script of the exported database would leave. */
class Importer {
  readonly schema = new Schema();
  /** By the server's object_id. */
  readonly states = new Map<number | undefined, ObjectState>();
  private readonly place: string;
  private readonly warn: (warning: string) => void;

  constructor(place: string, warn: (warning: string) => void) {
    this.place = place;
    this.warn = warn;
  }

  addObject(object: ExportedObject): void {
    const twin = this.schema.find(keyOf(nameOf(object)));
    if (twin !== undefined) {
      this.warn(`${nameOf(object)} is left out. Names ignore case here, and there is ${twin.name}.`);
      return;
    }
    const state = this.stateOf(object);
    if (state === undefined) return;
    this.states.set(object.id, state);
    this.schema.add(state);
  }

  addConstraint({ parent, kind, name, columns = [], expression, target }: ExportedConstraint): void {
    const table = this.states.get(parent);
    const referenced = this.states.get(target);
    const references = referenced && {
      table: referenced,
      columns: columns.flatMap((column) => (column.target === undefined ? [] : { name: column.target })),
    };
    if (table?.kind === "table") table.constraints.push({ kind, name, columns, expression, references });
  }

  private stateOf(object: ExportedObject): ObjectState | undefined {
    const placed = { name: nameOf(object), place: this.place, sql: "" };
    switch (object.type) {
      case "U":
      case "ET":
        return {
          ...emptyTable(placed.name, placed.place, ""),
          columns: columnStates(placed.name, object.columns, this.warn),
        };
      case "SN": {
        const { target_server: server, target_database: database, target_schema, target_name = "" } = object;
        const prefix = server === undefined ? (database === undefined ? [] : [database]) : [server, database ?? ""];
        return { ...placed, kind: "synonym", target: objectName(target_schema, target_name), prefix };
      }
      case "SP":
        this.warn(`the security policy ${placed.name} is left out, and with it the columns that its predicates test.`);
        return undefined;
      case "P":
      case "PC":
        return { ...placed, ...this.textOf(object, "procedure"), kind: "procedure", triggers: new Set() };
      case "TR":
      case "TA":
        return this.triggerOf(object);
      default:
        return this.moduleOf(object);
    }
  }

  private triggerOf(object: ExportedObject): ObjectState | undefined {
    const table = this.states.get(object.parent);
    if (table === undefined || !("triggers" in table)) {
      this.warn(`the trigger ${nameOf(object)} is left out. Its table is not in the catalog.`);
      return undefined;
    }
    const trigger: ObjectState = {
      ...this.textOf(object, "trigger"),
      kind: "trigger",
      name: nameOf(object),
      place: this.place,
      table,
      insteadOf: object.is_instead_of_trigger ?? false,
      disabled: object.is_disabled || undefined,
      verbs: WRITE_VERBS.filter((verb) => object.events?.some(({ name }) => keyOf(name) === verb)),
    };
    table.triggers.add(trigger);
    return trigger;
  }

  private moduleOf(object: ExportedObject): ModuleState {
    const name = nameOf(object);
    const kind = object.type === "V" ? "view" : "function";
    const state: ModuleState = { ...this.textOf(object, kind), kind, name, place: this.place, triggers: new Set() };
    if (isReadable(state)) return state;
    const isScalar = /^(FN|FS|AF)$/.test(object.type);
    const [returns] = object.returns ?? [];
    const declared: ModuleState["declared"] = {
      kind: kind === "view" ? kind : isScalar ? "scalar function" : "table function",
      returns: returns && exportedType(returns),
      aggregate: object.type === "AF" || undefined,
      columns: columnStates(name, object.columns, this.warn),
    };
    return { ...state, declared };
  }

  /** A module's statement, without the comments around it. It is empty where there is none to bind. */
  private textOf(object: ExportedObject, kind: ObjectState["kind"]): ModuleText {
    const { definition: sql, uses_quoted_identifier: quotedIdentifier = true } = object;
    const isRoutine = kind === "procedure" || kind === "trigger";
    const lacking = (why: string): ModuleText => {
      this.warn(`what the ${kind} ${nameOf(object)} reads is not known. ${why}`);
      return { sql: "", quotedIdentifier };
    };
    if (/^(FS|FT|AF|PC|TA)$/.test(object.type)) return lacking("It is CLR code.");
    if (sql === undefined) return lacking("Its text is encrypted, or hidden from the login that ran the export.");
    try {
      const statement = isRoutine
        ? parse(sql, quotedIdentifier).statements[0]
        : parseModule({ sql, quotedIdentifier }).statement;
      return { sql: sql.slice(statement?.start, statement?.end), quotedIdentifier };
    } catch (thrown) {
      if (!isRoutine) lacking(toFault(thrown).message);
      // The text of a body that does not parse is kept, because the names in it count as unresolved references.
      return { sql, quotedIdentifier };
    }
  }
}

/** Compiles what `autoparse capture schema` exports. */
export function compileServerExport(
  { name: place, text }: ScriptFile,
  warn: (warning: string) => void,
): { schema: Schema; document: CatalogDocument } {
  const note = (warning: string): void => warn(`${place}: ${warning}`);
  const records = readExportedRecords(place, text);
  const importer = new Importer(place, note);
  const { schema, states } = importer;
  const objects = records.filter((record) => record.record === "object");
  // A trigger needs its table, which dates do not always put first. So triggers come last, into places kept for them.
  for (const object of objects) schema.objects.set(keyOf(nameOf(object)), undefined);
  for (const object of objects.toSorted((a, b) => Number("parent" in a) - Number("parent" in b)))
    importer.addObject(object);
  for (const { id, history } of objects) {
    const state = states.get(id);
    if (state?.kind === "table" && states.get(history)?.kind === "table") state.history = states.get(history);
  }
  for (const record of records) {
    if (record.record === "constraint") importer.addConstraint(record);
    else if (record.record === "type") {
      const name = nameOf(record);
      const base = record.type === undefined ? undefined : exportedType(record);
      const columns = record.columns && columnStates(name, record.columns, note);
      schema.types.set(keyOf(name), { kind: "type", name, place, sql: "", base, columns });
    } else if (record.record === "database") {
      schema.databases.add(keyOf(record.name));
      if (record.sees_all === 0)
        note("the login that ran the export lacks VIEW DEFINITION, so objects may be missing.");
    }
  }
  const document = compileSchema(schema, warn);
  const rows = new Map(objects.map(({ id, rows }) => [states.get(id)?.name, rows]));
  for (const object of document.objects) object.rows = rows.get(object.name);
  return { schema, document };
}
