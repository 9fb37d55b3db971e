import { isBlank } from "../../../grammar/characters.ts";
import { parses, tooLong } from "../../../grammar/parse.ts";
import { Fault } from "../../../grammar/skip.ts";
import { MAX_RECORD_LENGTH } from "../../input/lines.ts";
import { parseElapsed, parseRows } from "../../numbers.ts";
import { continues, startsClause, startsComment, startsStatement } from "../line-shapes.ts";
import { type Cut, cutHead, cutTail } from "./cuts.ts";
import type { CsvHeader } from "./header.ts";
import type { StrictRecord } from "./rfc4180.ts";
import { type CsvRows, type Dialect, WAIT } from "./rows.ts";

/** Bounds the look-ahead for the end of a record that is not RFC 4180. */
const MAX_LOOSE_LINES = 5000;

const UNCLOSED = new Fault("syntax", "The row's opening quote is never closed.", 0, "The log may have been cut off.");

/** SkyServer does not double quotes, so RFC 4180 turns the SQL's `""` into `"`. This restores it if that parses. */
function withEmptyStrings(undoubled: string): string {
  if (!/[=<>(,\s]"([\s),;]|$)/.test(undoubled)) return undoubled;
  const raw = undoubled.replaceAll('"', '""');
  return /^([^'"]|'[^']*')*"/.test(undoubled.slice(0, 8192)) && parses(raw) ? raw : undoubled;
}

/** What may come before a query in the same entry, and is seldom a row by itself. */
const PREAMBLE = /^\s*(--|\/\*|(declare|set|use|create|drop|if|insert|with)\b)|\binto\s+#/i;

const quotesIn = (text: string): number => text.split('"').length - 1;

/**
 * The guesses for SkyServer's writer: inner quotes are not doubled there, and a field with line breaks but no comma is
 * not quoted. Such a record is found from its ends: the fields before the text, those after it, and the start of the
 * next record.
 */
export class SkyServerDialect implements Dialect {
  private readonly rows: CsvRows;
  private readonly header: CsvHeader;
  /** Set after a record that was too long, until the next one starts. */
  private discarding = false;
  /** Set after a row that ends in a bare error message, whose further lines are no rows. */
  private inMessage = false;

  constructor(rows: CsvRows) {
    this.rows = rows;
    this.header = rows.header;
  }

  skipsLine(at: number): boolean {
    const line = this.rows.lines[at] as string;
    if (this.discarding && !this.startsRecord(at)) return true;
    if (this.inMessage && !line.includes(this.header.delimiter) && !this.startsRecord(at) && !startsComment(line))
      return true;
    this.discarding = false;
    this.inMessage = false;
    return false;
  }

  read(at: number, record: StrictRecord | undefined): number {
    if (record === undefined) return this.readLoosely(at, undefined);
    const { lines, last } = this.rows;
    const line = lines[at] as string;
    const { delimiter, width, text } = this.header;
    const { fields } = record;
    while (
      fields.length > width &&
      fields[fields.length - 1] === "" &&
      (!record.endsBare || text < width - 1 || line.includes(`"${delimiter}`))
    )
      fields.pop();
    // A tab may be part of the SQL, so a row that looks complete may continue on the next line.
    if (delimiter === "\t" && !line.includes('"') && record.next === lines.length && !last) return WAIT;
    const nextGoesOn = delimiter === "\t" && !line.includes('"') && startsClause(lines[record.next] ?? "");
    const textMayGoOn = record.endsBare && text === width - 1 && !line.includes(`"${delimiter}`, line.length - 2);
    if (fields.length !== width || textMayGoOn || nextGoesOn || (text < width - 1 && !this.plausible(fields, 0)))
      return this.readLoosely(at, record);
    if (fields[text]?.includes('"')) fields[text] = withEmptyStrings(fields[text]);
    this.rows.add(fields);
    this.inMessage = record.endsBare && this.header.endsWithMessage;
    return record.next;
  }

  /** Whether the rows and elapsed fields are numbers. `fields` starts at position `column`. */
  private plausible(fields: readonly string[], column: number): boolean {
    const { rows, elapsed } = this.header;
    return (
      !Number.isNaN(parseRows(fields[rows - column] ?? "")) &&
      !Number.isNaN(parseElapsed(fields[elapsed - column] ?? ""))
    );
  }

  private startsRecord(at: number): boolean {
    const line = this.rows.lines[at] as string;
    const { text, rows, elapsed, delimiter } = this.header;
    if (line === this.header.line) return true;
    const head = cutHead(line, text, delimiter);
    if (head === undefined) return false;
    if (text === 0) {
      if (line[0] !== '"') return startsStatement(line) && !continues(this.rows.lines[at - 1] ?? "", line);
      return startsStatement(line.slice(1)) || startsComment(line.slice(1)) || line.includes(`"${delimiter}"`);
    }
    if (delimiter === "\t" && head.fields.every((field) => field === "")) return false;
    if (/^ *"?\s*[a-z]/i.test(head.rest) && startsStatement(head.rest.replace(/^ *"/, ""))) return true;
    const numbers = [head.fields[rows], head.fields[elapsed]].filter((field) => field !== undefined);
    return numbers.length > 0 && numbers.every((field) => /^-?\d/.test(field)) && this.plausible(head.fields, 0);
  }

  /** The line where the next record starts, as far as one can tell. */
  private nextStart(at: number): number {
    const stop = Math.min(this.rows.lines.length, at + MAX_LOOSE_LINES);
    const { text, width, delimiter } = this.header;
    // If the text is the first column, its later statements look like rows, until a line has had a delimiter.
    let inPreamble = text === 0 && width > 1 && PREAMBLE.test(this.rows.lines[at] as string);
    let length = 0;
    for (let next = at + 1; next < stop; next++) {
      length += (this.rows.lines[next - 1] as string).length;
      if (length > MAX_RECORD_LENGTH) return next;
      inPreamble &&= !(this.rows.lines[next - 1] as string).includes(delimiter);
      if (this.startsRecord(next) && !(inPreamble && this.rows.lines[next]?.[0] !== '"')) return next;
    }
    return this.rows.last || stop === at + MAX_LOOSE_LINES ? stop : WAIT;
  }

  private readLoosely(at: number, strict: StrictRecord | undefined): number {
    const { text, width, delimiter } = this.header;
    const line = this.rows.lines[at] as string;
    const head = cutHead(line, text, delimiter);
    if (head === undefined) {
      if (strict !== undefined && strict.fields.length > text) this.rows.add(strict.fields);
      else
        this.rows.addBroken(at, at + 1, new Fault("syntax", `The row has too few fields: the header has ${width}.`, 0));
      return strict?.next ?? at + 1;
    }
    const quoted = head.rest.startsWith('"');
    // End the row early if possible: in a file with no SQL, every row would search far ahead for a statement.
    const following = this.rows.lines[at + 1] ?? "";
    const endsHere =
      strict?.fields.length === width &&
      text === width - 1 &&
      following.includes(delimiter) &&
      !continues(line, following) &&
      !startsComment(head.rest);
    const next = endsHere && width > 1 ? at + 1 : this.nextStart(at);
    if (next === WAIT) return WAIT;
    const body = [head.rest, ...this.rows.lines.slice(at + 1, next)];
    while (body.length > 1 && this.rows.isFiller(body[body.length - 1] as string)) body.pop();
    if (!quoted && text === width - 1) return at + this.readBareLastField(head, body);
    const taken = this.readToClosingLine(head, body, quoted);
    if (taken > 0) return at + taken;
    // No line closes it: the row is short, has a bad number, or was cut off.
    if (
      strict !== undefined &&
      strict.fields.length <= width &&
      (quoted || parses(strict.fields[text] ?? "")) &&
      (body.length === 1 || !continues(line, body[1] as string) || quoted)
    ) {
      this.rows.add(strict.fields);
      return strict.next;
    }
    const rest = body.join("\n");
    this.discarding = rest.length > MAX_RECORD_LENGTH || next === at + MAX_LOOSE_LINES;
    const fault = this.discarding ? tooLong() : UNCLOSED;
    this.rows.add([...head.fields, quoted ? rest.slice(1) : rest], quoted ? fault : undefined);
    return next;
  }

  /** Reads an unquoted last field. Nothing marks its end, so later lines join it only if they continue its SQL. */
  private readBareLastField(head: Cut, body: readonly string[]): number {
    const second = body.slice(1).find((line) => !isBlank(line));
    let joined = false;
    if (second !== undefined) {
      const whole = body.join("\n").replaceAll("_x000D_", "");
      const unfinished =
        continues(head.rest, second) || !parses(head.rest.replaceAll("_x000D_", "")) || startsComment(head.rest);
      const delimited = body.slice(1).some((line) => line.includes(this.header.delimiter));
      joined = delimited ? unfinished && parses(whole) : unfinished || parses(whole);
    }
    this.rows.add([...head.fields, joined ? body.join("\n") : head.rest]);
    return joined ? body.length : 1;
  }

  /** Adds the record up to the line that ends with the fields after the text. Says how many lines it took, or 0. */
  private readToClosingLine(head: Cut, body: readonly string[], quoted: boolean): number {
    const { text, width, delimiter } = this.header;
    let first: { fields: string[]; taken: number } | undefined;
    let tries = 0;
    for (const [index, line] of body.entries()) {
      const tail = cutTail(line, width - 1 - text, delimiter);
      if (tail === undefined || !this.plausible(tail.fields, text + 1) || (quoted && !tail.rest.endsWith('"')))
        continue;
      const raw = [...body.slice(0, index), tail.rest].join("\n");
      if (quoted && raw.length < 2) continue;
      const sql = quoted ? raw.slice(1, -1) : raw;
      const candidate = { fields: [...head.fields, sql, ...tail.fields], taken: index + 1 };
      const following = body[index + 1];
      const complete =
        following === undefined || (quotesIn(raw) % 2 === 0 && !continues(sql, following) && parses(sql));
      if (complete || first === undefined) first = candidate;
      if (complete || ++tries === 50) break;
    }
    if (first !== undefined) this.rows.add(first.fields);
    return first?.taken ?? 0;
  }
}
