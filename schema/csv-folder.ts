import {
  type CatalogDocument,
  catalogDocument,
  OBJECT_KINDS,
  type ObjectRecord,
  type Reference,
} from "../metadata/document.ts";
import { InputError } from "../metadata/errors.ts";
import { parseType } from "../metadata/sql-type.ts";
import { type CsvRow, readCsvTable } from "./csv-table.ts";

export interface CsvFolder {
  readonly objects: string;
  readonly columns: string;
  readonly dependencies: string | undefined;
}

const withoutDbo = (name: string): string => name.replace(/^dbo\./i, "");

function wholeNumber(row: CsvRow, header: string): number | undefined {
  const text = row.cell(header);
  if (text === "") return undefined;
  if (!/^\d{1,15}$/.test(text)) throw new InputError(`${row.place}: ${header} must be a whole number, not "${text}".`);
  return Number(text);
}

function required(row: CsvRow, header: string): string {
  const text = row.cell(header);
  if (text === "") throw new InputError(`${row.place}: ${header} is empty.`);
  return text;
}

function readObject(row: CsvRow, position: number): ObjectRecord {
  const kind = OBJECT_KINDS.find((known) => known === row.cell("kind").toLowerCase());
  if (kind === undefined)
    throw new InputError(`${row.place}: kind must be one of ${OBJECT_KINDS.join(", ")}, not "${row.cell("kind")}".`);
  const name = withoutDbo(required(row, "object"));
  return {
    name,
    kind,
    id: wholeNumber(row, "id") ?? position,
    returns: row.cell("returns") || undefined,
    rows: wholeNumber(row, "rows"),
    columns: [],
    uses: [],
  };
}

/** Compiles objects.csv, columns.csv and dependencies.csv. A name that leads nowhere is an error. */
export function compileCsvFolder(files: CsvFolder): CatalogDocument {
  const objects = new Map<string, { record: ObjectRecord; columns: Map<string, string> }>();
  for (const row of readCsvTable("objects.csv", files.objects, ["object", "kind"])) {
    const record = readObject(row, objects.size + 1);
    if (objects.has(record.name.toLowerCase())) throw new InputError(`${row.place}: ${record.name} is listed twice.`);
    objects.set(record.name.toLowerCase(), { record, columns: new Map() });
  }
  if (objects.size === 0) throw new InputError("objects.csv lists no objects.");

  const objectAt = (row: CsvRow, name: string): { record: ObjectRecord; columns: Map<string, string> } => {
    const object = objects.get(withoutDbo(name).toLowerCase());
    if (object === undefined) throw new InputError(`${row.place}: "${name}" is not in objects.csv.`);
    return object;
  };
  const referenceAt = (row: CsvRow, objectName: string, columnName: string): Reference => {
    const { record, columns } = objectAt(row, objectName);
    if (columnName === "") return [record.name];
    const column = columns.get(columnName.toLowerCase());
    if (column === undefined) throw new InputError(`${row.place}: ${record.name}.${columnName} is not in columns.csv.`);
    return [record.name, column];
  };

  const columnRows = readCsvTable("columns.csv", files.columns, ["object", "column"]).map((row) => {
    const { record, columns } = objectAt(row, row.cell("object"));
    const name = required(row, "column");
    if (columns.has(name.toLowerCase())) throw new InputError(`${row.place}: ${record.name}.${name} is listed twice.`);
    columns.set(name.toLowerCase(), name);
    const type = row.cell("type").toLowerCase();
    record.columns.push([name, type, parseType(type).bytes, wholeNumber(row, "id") ?? columns.size]);
    return { row, column: record.columns.at(-1) as ObjectRecord["columns"][number] };
  });
  for (const { row, column } of columnRows) {
    const sources = row
      .cell("source")
      .split(/\s+/)
      .filter(Boolean)
      .map((source) => {
        const dot = source.lastIndexOf(".");
        if (dot < 0) throw new InputError(`${row.place}: a source is written Table.column, not "${source}".`);
        return referenceAt(row, source.slice(0, dot), source.slice(dot + 1));
      });
    if (sources.length > 0) column[4] = sources;
  }
  if (files.dependencies !== undefined && files.dependencies.trim() !== "") {
    for (const row of readCsvTable("dependencies.csv", files.dependencies, ["object", "uses", "column"])) {
      objectAt(row, row.cell("object")).record.uses.push(referenceAt(row, row.cell("uses"), row.cell("column")));
    }
  }
  return catalogDocument([...objects.values()].map(({ record }) => record));
}
