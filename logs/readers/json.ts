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
export function jsonLinesReader(json: JsonRecords): Reader {
  const splitter = new LineSplitter();
  return (chunk, last) => {
    for (const line of splitter.split(chunk, last)) if (!isBlank(line) && !isJsonTitle(line)) json.add(line);
  };
}

/** Reads JSON in any layout. It only finds where each entry ends, and leaves the rest to JSON.parse. */
export function jsonDocumentReader(json: JsonRecords, wrapped: boolean): Reader {
  const { sink } = json.records.run;
  const element = new BoundedText();
  let inArray = false;
  let inString = false;
  let escaped = false;
  let inTitle = false;
  let spansLines = false;
  /** Set while reading the wrapper's text, such as `{"records":`, which is no entry. */
  let inWrapper = false;
  /** The brackets open within the current element. */
  let depth = 0;

  return (chunk, last) => {
    let start = 0;
    const cut = (end: number, resume: number): void => {
      element.add(chunk.slice(start, end));
      const text = element.take();
      if (!isBlank(text) && !inWrapper) json.add(text);
      inWrapper = false;
      start = resume;
      spansLines = false;
    };
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at];
      if (inString) {
        inString = char !== "\n" && (char !== '"' || escaped);
        if (char === "\n") {
          // An unclosed string. A one-line entry can be skipped, but in a longer one the bracket depth is lost.
          if (spansLines)
            throw new InputError(
              `The JSON is broken in entry ${sink.count + 1}: a string runs past the end of its line.`,
            );
          depth = 0;
          cut(at, at + 1);
        }
        escaped = char === "\\" && !escaped;
      } else if (inTitle || (depth === 0 && (char === "#" || char === "/" || char === "`" || char === "J"))) {
        if (!inTitle) cut(at, at);
        inTitle = char !== "\n";
        start = at + 1;
      } else if (char === "\n" && depth === 0 && !inArray) cut(at, at + 1);
      else if (char === "\n") spansLines = depth > 0;
      else if (char === '"') inString = true;
      else if (char === "[" && !inArray && depth === Number(wrapped)) {
        inWrapper = wrapped;
        depth = 0;
        cut(at, at + 1);
        inArray = true;
      } else if (char === "{" || char === "[") depth++;
      else if (depth > 0) {
        if ((char === "}" || char === "]") && --depth === 0) cut(at + 1, at + 1);
      } else if (char === "," || char === "]") {
        cut(at, at + 1);
        inWrapper = wrapped && inArray && char === "]";
        depth = Number(inWrapper);
        inArray &&= char === ",";
      }
    }
    element.add(chunk.slice(start));
    if (last && (inArray || depth > 0 || inString)) {
      throw new InputError(`The JSON ends early, after entry ${sink.count}: a bracket or quote is never closed.`);
    }
    if (last) cut(start, start);
  };
}
