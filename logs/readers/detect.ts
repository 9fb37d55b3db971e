import { isBlank } from "../../grammar/characters.ts";
import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { InputError } from "../../metadata/errors.ts";
import { efCoreReader, looksLikeAppLog } from "../captures/ef-core.ts";
import { layoutOf } from "../captures/layout.ts";
import { packedKind } from "../captures/packed.ts";
import { packedReader } from "../captures/packed-reader.ts";
import type { Records } from "../captures/records.ts";
import { XmlReader, type XmlWrapping } from "../captures/xml-reader.ts";
import { type CsvHeader, findCsvHeader } from "./csv/header.ts";
import { csvReader } from "./csv/reader.ts";
import type { Reader } from "./entry.ts";
import { isJsonTitle, isWrapped, jsonDocumentReader, jsonLinesReader } from "./json.ts";
import { JsonRecords, tryJson } from "./json-records.ts";
import { startsComment, startsStatement } from "./line-shapes.ts";
import { linesReader } from "./lines.ts";
import { NAME_THE_COLUMN, otherXml, refuseUnknownTable } from "./refusals.ts";
import { SAMPLE_LINES, type Sampler } from "./sample.ts";
import { looksLikeScript, scriptReader } from "./script.ts";

/**
 * The form of a log: an entry on each line, a script of statements, CSV with a header, JSON, events in XML, an
 * application's log with EF Core's commands, or an export of `autoparse capture`.
 */
export type InputFormat = "lines" | "script" | "csv" | "json" | "xml" | "efcore" | "export";

export const INPUT_FORMATS: readonly InputFormat[] = ["lines", "script", "csv", "json", "xml", "efcore", "export"];

export interface Opened {
  readonly format: InputFormat;
  readonly reader: Reader;
}

const EVENTS =
  /<RingBufferTarget[\s>/]|<TraceData[\s>]|<event\s[^<>]{0,300}timestamp=|<Event\s+id=[^<>]{0,100}>\s*<Column\s/;

/** The sample cuts a line that is too long to be an entry, so such a line is known by its start. */
const isJsonValue = (line: string): boolean =>
  (line.length > MAX_ENTRY_LENGTH && /^\s*"/.test(line)) || (/^\s*["{]/.test(line) && tryJson(line) !== undefined);

function looksLikeJson(filled: readonly string[]): boolean {
  const start = filled.slice(0, 2).join("\n").trimStart();
  return /^(\{\s*["}]|\[\s*([{"\]]|null|$))/.test(start) || filled.slice(0, 2).some(isJsonValue);
}

function isJsonLines(filled: readonly string[]): boolean {
  const first = filled[0]?.trim() ?? "";
  // An indented line is inside a document, and a one-line entry in an array ends with a comma.
  return (
    !first.startsWith("[") &&
    first !== "{" &&
    filled.slice(0, 3).some((line) => /^["{]/.test(line) && isJsonValue(line))
  );
}

function jsonReader(untitled: readonly string[], records: Records, sample: string): Reader {
  const json = new JsonRecords(records, sample);
  const wrapped = isWrapped(untitled.join("\n"), records.run.choices.get("text")?.column);
  return !wrapped && isJsonLines(untitled) ? jsonLinesReader(json) : jsonDocumentReader(json, wrapped);
}

function wrappingOf(sample: string): XmlWrapping {
  if (/<(event|RingBufferTarget)\s+\w+=""[^"\s]/.test(sample)) return "quoted cells";
  return sample.trimStart().startsWith("<") ? "document" : "cells";
}

function requireChosenColumns(records: Records, { names }: CsvHeader): void {
  records.layoutOf(names);
  const [missing] = records.run.missing.values();
  if (missing !== undefined) throw new InputError(`The log has no column ${missing}. It has ${names.join(", ")}.`);
}

/** Chooses the reader for a file, by the start of its text. */
export function open({ sample, firstLine }: Sampler, records: Records, forced: InputFormat | undefined): Opened {
  const { sink, choices } = records.run;
  const lines = sample.split("\n", SAMPLE_LINES);
  const filled = lines.filter((line) => !isBlank(line));
  const [first = ""] = filled;
  const untitled = filled.filter((line) => !isJsonTitle(line));
  const is = (format: InputFormat, looksSo: () => boolean): boolean =>
    forced === undefined ? looksSo() : forced === format;

  if (is("export", () => packedKind(lines) !== undefined)) {
    if (packedKind(lines) === "schema")
      throw new InputError("The file is an export of a schema, not of a workload. Give it to --catalog.");
    return { format: "export", reader: packedReader(new JsonRecords(records, sample)) };
  }
  const isMarkup = /^\s*<[?!\p{L}]/u.test(first);
  const isBracketed = /^\s*[{[]/.test(untitled[0] ?? "") && looksLikeJson(untitled);
  const header = is("csv", () => !isBracketed && !isMarkup)
    ? findCsvHeader(lines, forced === "csv", (names) => layoutOf(names, choices, sample))
    : undefined;
  const isSql = startsStatement(first) || startsComment(first);
  const isEventTable = header === undefined || header.names.some((name) => /^(event|target)_data$/i.test(name));
  if (is("xml", () => isMarkup || (!isSql && !isBracketed && isEventTable && EVENTS.test(sample)))) {
    if (forced === undefined && !EVENTS.test(sample)) throw otherXml(sample);
    const xml = new XmlReader(records, wrappingOf(sample));
    return { format: "xml", reader: (chunk, last) => xml.push(chunk, last) };
  }
  if (header !== undefined) {
    requireChosenColumns(records, header);
    return { format: "csv", reader: csvReader(records, header, firstLine) };
  }
  if (forced === "csv") throw new InputError(`No header of the CSV names its SQL column. ${NAME_THE_COLUMN}`);
  if (is("json", () => looksLikeJson(untitled)))
    return { format: "json", reader: jsonReader(untitled, records, sample) };
  if (is("efcore", () => looksLikeAppLog(filled, isSql)))
    return { format: "efcore", reader: efCoreReader(records, filled) };
  const chosen = choices.get("text")?.column;
  if (chosen) throw new InputError(`The log has no header with a column ${chosen}.`);
  if (forced === undefined) refuseUnknownTable(filled);
  if (is("script", () => looksLikeScript(filled))) return { format: "script", reader: scriptReader(sink) };
  return { format: "lines", reader: linesReader(sink, forced !== undefined) };
}
