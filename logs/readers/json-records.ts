import { tooLong } from "../../grammar/parse.ts";
import { Fault } from "../../grammar/skip.ts";
import { EF_CORE, PLAIN, XML_COLUMNS } from "../captures/forms.ts";
import type { Records } from "../captures/records.ts";
import { XmlReader } from "../captures/xml-reader.ts";
import { MAX_RECORD_LENGTH } from "../input/lines.ts";
import { TEXT_KEY_LIST } from "./entry.ts";

export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const scalarText = (value: unknown): string | undefined =>
  value === null || value === undefined ? undefined : typeof value === "object" ? JSON.stringify(value) : String(value);

/** Azure and .NET's loggers keep a record's own fields one level down. */
function flattened(value: object): Record<string, unknown> {
  const record = value as Record<string, unknown>;
  const inner = record.properties ?? record.Properties ?? record.State;
  return typeof inner === "object" && inner !== null ? { ...inner, ...record } : record;
}

/** Extracts an EF Core command from a JSON log record. Only the start of its message is needed. */
function asEfCommand(record: Record<string, unknown>): Record<string, unknown> {
  const text = record.Message ?? record["@mt"] ?? record["@m"] ?? record.MessageTemplate ?? record.message;
  const message = /^(Executed|Executing|Failed executing) DbCommand/.exec(String(text))?.[0];
  const { commandText, commandType, elapsed, Timestamp = record["@t"] } = record;
  const sql = commandType === "StoredProcedure" ? `EXEC ${commandText}` : commandText;
  return { message, commandText: sql, elapsed: scalarText(elapsed)?.replace(/\D/g, ""), Timestamp };
}

/** Turns the JSON of each entry into a record. */
export class JsonRecords {
  readonly records: Records;
  private readonly xml: XmlReader;
  private readonly isEfCore: boolean;

  constructor(records: Records, sample: string) {
    this.records = records;
    this.xml = new XmlReader(records, "document");
    this.isEfCore = /"commandText"/.test(sample) && /Execut\w+ DbCommand/.test(sample);
  }

  add(text: string): void {
    const { sink } = this.records.run;
    const isTooLong = text.length > MAX_RECORD_LENGTH;
    const value = isTooLong ? undefined : tryJson(text.trim().replace(/,$/, ""));
    if (value === undefined)
      sink.add({ sql: text, fault: isTooLong ? tooLong() : new Fault("syntax", "The entry is not valid JSON.", 0) });
    else if (typeof value === "string") sink.add({ sql: value });
    else this.addObject(flattened(Object(value)), text);
  }

  private addObject(object: Record<string, unknown>, text: string): void {
    const { records } = this;
    const xml = XML_COLUMNS.map((column) => object[column]).find((value) => typeof value === "string");
    if (xml !== undefined) {
      this.xml.push(xml, true);
      return;
    }
    const record = this.isEfCore ? asEfCommand(object) : object;
    const layout = records.layoutOf(Object.keys(record), this.isEfCore ? EF_CORE : undefined);
    const raw = Object.values(record);
    const values = raw.map(scalarText);
    if (layout.form !== PLAIN) {
      records.add(layout, values);
      return;
    }
    const column = layout.fields.text?.find(({ at }) => typeof raw[at] === "string");
    const hint = `Give a string, or an object with the key ${TEXT_KEY_LIST}. --field text=KEY names another.`;
    const fault = column === undefined ? new Fault("syntax", "The JSON value holds no SQL.", 0, hint) : undefined;
    const own = column !== undefined && column === layout.fields.text?.[0];
    const at = values.push(column === undefined ? text.trim() : values[column.at]) - 1;
    const placed = own
      ? layout
      : { ...layout, fields: { ...layout.fields, text: [{ column: column?.column ?? "", at }] } };
    records.add(placed, values, { fault });
  }
}
