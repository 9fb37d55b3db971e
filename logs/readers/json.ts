import { isBlank } from "../../grammar/characters.ts";
import { tooLong } from "../../grammar/parse.ts";
import { Fault } from "../../grammar/skip.ts";
import { InputError } from "../../metadata/errors.ts";
import { BoundedText, LineSplitter, MAX_RECORD_LENGTH } from "../input/lines.ts";
import { type EntrySink, keyOf, type Reader, TEXT_KEY_LIST, TEXT_KEYS } from "./entry.ts";

export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const scalarText = (value: unknown): string | undefined =>
  value === null || value === undefined ? undefined : typeof value === "object" ? JSON.stringify(value) : String(value);

/** A title, comment or Markdown fence around the JSON. */
export const isJsonTitle = (line: string): boolean => /^\s*(```|\/\/|#)/.test(line);

function addValue(sink: EntrySink, text: string): void {
  const value = text.length > MAX_RECORD_LENGTH ? undefined : tryJson(text.trim().replace(/,$/, ""));
  if (value === undefined) {
    sink.addBroken(
      text,
      text.length > MAX_RECORD_LENGTH ? tooLong() : new Fault("syntax", "The entry is not valid JSON.", 0),
    );
    return;
  }
  if (typeof value === "string") {
    sink.add(value);
    return;
  }
  const fields = new Map(Object.entries(value ?? {}).map(([key, field]) => [keyOf(key), field]));
  const sql = TEXT_KEYS.map((key) => fields.get(key)).find((field) => typeof field === "string");
  const fault =
    sql === undefined
      ? new Fault(
          "syntax",
          "The JSON value holds no SQL.",
          0,
          `Give a string, or an object with the key ${TEXT_KEY_LIST}.`,
        )
      : undefined;
  sink.add(
    sql ?? text.trim(),
    scalarText(fields.get("rows")),
    scalarText(fields.get("elapsed")),
    scalarText(fields.get("dbname")),
    fault,
  );
}

/** JSON Lines. A broken line costs only itself. */
export class JsonLinesReader implements Reader {
  private readonly splitter = new LineSplitter();
  private readonly sink: EntrySink;

  constructor(sink: EntrySink) {
    this.sink = sink;
  }

  push(chunk: string, last: boolean): void {
    for (const line of this.splitter.split(chunk, last))
      if (!isBlank(line) && !isJsonTitle(line)) addValue(this.sink, line);
  }
}

/** Arrays and objects laid out in any way. It only finds where each entry ends; JSON.parse reads it. */
export class JsonDocumentReader implements Reader {
  private readonly element = new BoundedText();
  private readonly sink: EntrySink;
  private inArray = false;
  private inString = false;
  private escaped = false;
  private inTitle = false;
  private spansLines = false;
  /** The brackets open within the current element. */
  private depth = 0;

  constructor(sink: EntrySink) {
    this.sink = sink;
  }

  push(chunk: string, last: boolean): void {
    let start = 0;
    const cut = (end: number, resume: number): void => {
      this.element.add(chunk.slice(start, end));
      const text = this.element.take();
      if (!isBlank(text)) addValue(this.sink, text);
      start = resume;
      this.spansLines = false;
    };
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at];
      if (this.inString) {
        this.inString = char !== "\n" && (char !== '"' || this.escaped);
        if (char === "\n") {
          // A string that lost its quote. In an entry of one line it costs only that; in a longer one the brackets are lost too.
          if (this.spansLines)
            throw new InputError(
              `The JSON is broken in entry ${this.sink.count + 1}: a string runs past the end of its line.`,
            );
          this.depth = 0;
          cut(at, at + 1);
        }
        this.escaped = char === "\\" && !this.escaped;
      } else if (this.inTitle || (this.depth === 0 && (char === "#" || char === "/" || char === "`"))) {
        if (!this.inTitle) cut(at, at);
        this.inTitle = char !== "\n";
        start = at + 1;
      } else if (char === "\n") this.spansLines = this.depth > 0;
      else if (char === '"') this.inString = true;
      else if (char === "[" && !this.inArray && this.depth === 0) {
        cut(at, at + 1);
        this.inArray = true;
      } else if (char === "{" || char === "[") this.depth++;
      else if (this.depth > 0) {
        if ((char === "}" || char === "]") && --this.depth === 0) cut(at + 1, at + 1);
      } else if (char === "," || char === "]") {
        cut(at, at + 1);
        this.inArray &&= char === ",";
      }
    }
    this.element.add(chunk.slice(start));
    if (last && (this.inArray || this.depth > 0 || this.inString)) {
      throw new InputError(`The JSON ends early, after entry ${this.sink.count}: a bracket or quote is never closed.`);
    }
    if (last) cut(start, start);
  }
}
