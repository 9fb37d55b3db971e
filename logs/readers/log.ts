import { isBlank } from "../../grammar/characters.ts";
import { InputError } from "../../metadata/errors.ts";
import type { Content } from "../input/bytes.ts";
import { type Decoding, readText } from "../input/decode.ts";
import { DELIMITERS, findCsvHeader, headerNames } from "./csv/header.ts";
import { CsvReader } from "./csv/reader.ts";
import { type Entry, type EntrySink, type Reader, TEXT_KEY_LIST } from "./entry.ts";
import { isJsonTitle, JsonDocumentReader, JsonLinesReader, tryJson } from "./json.ts";
import { startsComment, startsStatement } from "./line-shapes.ts";
import { LinesReader } from "./lines.ts";
import { looksLikeScript, scriptReader } from "./script.ts";

/** The form of a log: an entry on each line, a script of statements, CSV with a header, or JSON. */
export type InputFormat = "lines" | "script" | "csv" | "json";

export const INPUT_FORMATS: readonly InputFormat[] = ["lines", "script", "csv", "json"];

/** The form is decided on the start of the log, cut so that it does not depend on how the chunks fall. */
const SAMPLE_LINES = 300;
const SAMPLE_LENGTH = 256 * 1024;

export interface Batch {
  /** Whether it is the first of its file. */
  readonly first: boolean;
  readonly format: InputFormat;
  readonly entries: Entry[];
}

function looksLikeJson(filled: readonly string[]): boolean {
  const start = filled.slice(0, 2).join("\n").trimStart();
  return (
    /^(\{\s*["}]|\[\s*([{"\]]|null|$))/.test(start) ||
    filled.slice(0, 2).some((line) => /^\s*["{]/.test(line) && tryJson(line) !== undefined)
  );
}

function isJsonLines(filled: readonly string[]): boolean {
  const first = filled[0]?.trim() ?? "";
  // An indented line is inside a document, and a one-line entry in an array ends with a comma.
  return (
    !first.startsWith("[") &&
    first !== "{" &&
    filled.slice(0, 3).some((line) => /^["{]/.test(line) && tryJson(line) !== undefined)
  );
}

/** Whether the first line is a row of names, and most statements below it begin a row of several fields. */
function hasSqlFirst([header = "", ...rows]: readonly string[], delimiter: string): boolean {
  const names = header.split(delimiter);
  // A title has a space after its comma.
  if (names.length < 2 || !names.every((name) => /^"?\p{L}[\p{L}\d_ ()]*"?$/u.test(name))) return false;
  if (startsStatement(header) && !/^\w+[,;\t|]/.test(header)) return false;
  const starts = rows.filter((row) => startsStatement(row.replace(/^"/, "")));
  const wide = starts.filter((row) => row.startsWith('"') || row.trimEnd().replace(/;$/, "").includes(delimiter));
  return wide.length * 2 > starts.length;
}

/** A table without a header that we know would otherwise become a log of syntax errors, or of wrong queries. */
function refuseUnknownTable(filled: readonly string[]): void {
  const hasPlainSql = filled.some((line) => startsStatement(line) || startsComment(line));
  const hasSqlLater = (delimiter: string): boolean =>
    !hasPlainSql && filled.some((line) => headerNames(line, delimiter).slice(1).some(startsStatement));
  if (DELIMITERS.some((delimiter) => hasSqlFirst(filled, delimiter) || hasSqlLater(delimiter)))
    throw new InputError(`The log looks like CSV, but no header names its SQL column. Call it ${TEXT_KEY_LIST}.`);
}

function open(
  sample: string,
  sink: EntrySink,
  forced: InputFormat | undefined,
): { format: InputFormat; reader: Reader } {
  const lines = sample.slice(0, SAMPLE_LENGTH).split("\n", SAMPLE_LINES);
  const filled = lines.filter((line) => !isBlank(line));
  const untitled = filled.filter((line) => !isJsonTitle(line));
  if (forced === undefined || forced === "csv") {
    const bracketed = forced === undefined && /^\s*[{[]/.test(untitled[0] ?? "") && looksLikeJson(untitled);
    const header = bracketed ? undefined : findCsvHeader(lines, forced === "csv");
    if (header !== undefined) return { format: "csv", reader: new CsvReader(sink, header) };
    if (forced === "csv") throw new InputError(`No header of the CSV names its SQL column. Call it ${TEXT_KEY_LIST}.`);
  }
  if (forced === "json" || (forced === undefined && looksLikeJson(untitled))) {
    return { format: "json", reader: isJsonLines(untitled) ? new JsonLinesReader(sink) : new JsonDocumentReader(sink) };
  }
  if (forced === undefined) refuseUnknownTable(filled);
  if (forced === "script" || (forced === undefined && looksLikeScript(filled)))
    return { format: "script", reader: scriptReader(sink) };
  return { format: "lines", reader: new LinesReader(sink, forced !== undefined) };
}

/** Reads one file of a log, a batch of entries for each chunk. */
export async function* readLog(
  content: Content,
  sink: EntrySink,
  forced: InputFormat | undefined,
  decoding?: Decoding,
): AsyncGenerator<Batch> {
  let sample = "";
  let sampleLines = 0;
  let first = true;
  let opened: ReturnType<typeof open> | undefined;
  for await (let chunk of readText(content, decoding)) {
    if (opened === undefined) {
      if (sample === "") chunk = chunk.replace(/^\n+/, "");
      sample += chunk;
      sampleLines += chunk.split("\n").length - 1;
      if (sampleLines < SAMPLE_LINES && sample.length < SAMPLE_LENGTH) continue;
      opened = open(sample, sink, forced);
      chunk = sample;
      sample = "";
    }
    opened.reader.push(chunk, false);
    yield { first, format: opened.format, entries: sink.drain() };
    first = false;
  }
  opened ??= open(sample, sink, forced);
  opened.reader.push(sample, true);
  yield { first, format: opened.format, entries: sink.drain() };
}
