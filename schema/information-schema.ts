import { type CatalogDocument, catalogDocument, type ObjectRecord } from "../metadata/document.ts";
import { InputError } from "../metadata/errors.ts";
import { objectName } from "../metadata/names.ts";
import { parseType, typeText } from "../metadata/sql-type.ts";
import { type CsvRow, hasHeader, readCsvTable } from "./csv-table.ts";

const REQUIRED = ["table_name", "column_name"];

/** The view's own columns, for exports without a header, which is how Management Studio saves results. */
const ALL_COLUMNS =
  `table_catalog table_schema table_name column_name ordinal_position column_default is_nullable data_type
  character_maximum_length character_octet_length numeric_precision numeric_precision_radix numeric_scale
  datetime_precision character_set_catalog character_set_schema character_set_name collation_catalog collation_schema
  collation_name domain_catalog domain_schema domain_name`.split(/\s+/);

const headerlessDelimiter = (text: string): string | undefined =>
  /^(?:[^,;\t\n]*([,;\t])){4}"?\d+"?\1.*\1"?(?:YES|NO)"?\1/.exec(text.trimStart().slice(0, 2000))?.[1];

export function isInformationSchema(text: string): boolean {
  return (hasHeader(text, REQUIRED) && !/^[ \t]*create\s/im.test(text)) || headerlessDelimiter(text) !== undefined;
}

function typeOf(row: CsvRow): string {
  const type = row.cell("data_type").toLowerCase();
  const size = (header: string): number =>
    Number(/^-?\d+(?=(\.0+)?$)/.exec(row.cell(header).replace(/[,\s]/g, ""))?.[0]);
  const scale = size(type.includes("time") ? "datetime_precision" : "numeric_scale");
  return typeText(type, size("character_maximum_length"), size("numeric_precision"), scale);
}

/** Compiles a CSV export of INFORMATION_SCHEMA.COLUMNS. It has no functions, and says nothing of a view's sources. */
export function compileInformationSchema(file: string, text: string): CatalogDocument {
  const delimiter = hasHeader(text, REQUIRED) ? undefined : headerlessDelimiter(text);
  const rows = readCsvTable(file, delimiter === undefined ? text : `${ALL_COLUMNS.join(delimiter)}\n${text}`, REQUIRED);
  const objects = new Map<string, ObjectRecord>();
  const seen = new Set<string>();
  for (const row of rows) {
    const [table, column] = [row.cell("table_name"), row.cell("column_name")];
    if (row.cell("table_catalog").endsWith("affected)") || (table === "" && column === "")) continue;
    if (table === "" || column === "")
      throw new InputError(`${row.place}: TABLE_NAME and COLUMN_NAME must both be given.`);
    const name = objectName(row.cell("table_schema"), table);
    const key = `${name}\n${column}`.toLowerCase();
    if (seen.has(key))
      throw new InputError(`${row.place}: ${name}.${column} is listed twice. Export one database, with TABLE_SCHEMA.`);
    seen.add(key);
    const kind = row.cell("table_type").toUpperCase() === "VIEW" ? "view" : "table";
    const object = objects.get(name.toLowerCase()) ?? { name, kind, id: objects.size + 1, columns: [], uses: [] };
    objects.set(name.toLowerCase(), object);
    const position = Number(row.cell("ordinal_position") || object.columns.length + 1);
    if (!Number.isSafeInteger(position)) throw new InputError(`${row.place}: ORDINAL_POSITION must be a whole number.`);
    object.columns.push([column, typeOf(row), parseType(typeOf(row)).bytes, position]);
  }
  for (const { columns } of objects.values()) columns.sort((a, b) => a[3] - b[3]);
  return catalogDocument([...objects.values()]);
}
