import { isBlank } from "../../grammar/characters.ts";
import { InputError } from "../../metadata/errors.ts";
import { BoundedText, LineSplitter } from "../input/lines.ts";
import { fieldKey, type Reader, TEXT_KEYS } from "./entry.ts";
import type { JsonRecords } from "./json-records.ts";

/** Whether the first object holds a string under one of some keys. */
function holdsText(start: string, keys: readonly string[]): boolean {
  let depth = 0;
  for (const [token, key, colon] of start.matchAll(/"((?:[^"\\\n]|\\.)*)"(\s*:\s*(?="))?|[[\]{}]/g)) {
    if (key === undefined) depth += token === "{" || token === "[" ? 1 : -1;
    else if (depth === 1 && colon !== undefined && keys.includes(fieldKey(key))) return true;
    if (depth === 0) break;
  }
  return false;
}

/** Whether the JSON starts like `{"records": [`, as Event Hubs and `FOR JSON … ROOT` wrap their entries. */
export const isWrapped = (start: string, textKey: string | undefined): boolean =>
  /^\s*\{\s*"(records|root|value)"\s*:\s*\[\s*[{\]]/.test(start) &&
  !holdsText(start, textKey ? [fieldKey(textKey)] : TEXT_KEYS);

/** A title, comment or Markdown fence around the JSON. */
export const isJsonTitle = (line: string): boolean => /^\s*(```|\/\/|#|JSON_F52E2B61)/.test(line);

/** Reads JSON Lines. A broken line does not affect the others. */
export class JsonLinesReader implements Reader {
  private readonly splitter = new LineSplitter();
  private readonly json: JsonRecords;

  constructor(json: JsonRecords) {
    this.json = json;
  }

  push(chunk: string, last: boolean): void {
    for (const line of this.splitter.split(chunk, last)) if (!isBlank(line) && !isJsonTitle(line)) this.json.add(line);
  }
}

/** Reads JSON in any layout. It only finds where each entry ends, and leaves the rest to JSON.parse. */
export class JsonDocumentReader implements Reader {
  private readonly element = new BoundedText();
  private readonly json: JsonRecords;
  private inArray = false;
  private inString = false;
  private escaped = false;
  private inTitle = false;
  private spansLines = false;
  private readonly isWrapped: boolean;
  /** Set while reading the wrapper's text, such as `{"records":`, which is no entry. */
  private inWrapper = false;
  /** The brackets open within the current element. */
  private depth = 0;

  constructor(json: JsonRecords, wrapped: boolean) {
    this.json = json;
    this.isWrapped = wrapped;
  }

  push(chunk: string, last: boolean): void {
    let start = 0;
    const cut = (end: number, resume: number): void => {
      this.element.add(chunk.slice(start, end));
      const text = this.element.take();
      if (!isBlank(text) && !this.inWrapper) this.json.add(text);
      this.inWrapper = false;
      start = resume;
      this.spansLines = false;
    };
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at];
      if (this.inString) {
        this.inString = char !== "\n" && (char !== '"' || this.escaped);
        if (char === "\n") {
          // An unclosed string. A one-line entry can be skipped, but in a longer one the bracket depth is lost.
          if (this.spansLines)
            throw new InputError(
              `The JSON is broken in entry ${this.json.records.run.sink.count + 1}: a string runs past the end of its line.`,
            );
          this.depth = 0;
          cut(at, at + 1);
        }
        this.escaped = char === "\\" && !this.escaped;
      } else if (this.inTitle || (this.depth === 0 && (char === "#" || char === "/" || char === "`" || char === "J"))) {
        if (!this.inTitle) cut(at, at);
        this.inTitle = char !== "\n";
        start = at + 1;
      } else if (char === "\n" && this.depth === 0 && !this.inArray) cut(at, at + 1);
      else if (char === "\n") this.spansLines = this.depth > 0;
      else if (char === '"') this.inString = true;
      else if (char === "[" && !this.inArray && this.depth === Number(this.isWrapped)) {
        this.inWrapper = this.isWrapped;
        this.depth = 0;
        cut(at, at + 1);
        this.inArray = true;
      } else if (char === "{" || char === "[") this.depth++;
      else if (this.depth > 0) {
        if ((char === "}" || char === "]") && --this.depth === 0) cut(at + 1, at + 1);
      } else if (char === "," || char === "]") {
        cut(at, at + 1);
        this.inWrapper = this.isWrapped && this.inArray && char === "]";
        this.depth = Number(this.inWrapper);
        this.inArray &&= char === ",";
      }
    }
    this.element.add(chunk.slice(start));
    if (last && (this.inArray || this.depth > 0 || this.inString)) {
      throw new InputError(
        `The JSON ends early, after entry ${this.json.records.run.sink.count}: a bracket or quote is never closed.`,
      );
    }
    if (last) cut(start, start);
  }
}
