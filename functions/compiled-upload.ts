import { NameCheck, readObject, readRoutine, readShape } from "../metadata/compiled-form.ts";
import { catalogCounts, catalogDocument } from "../metadata/document.ts";
import { InputError, parseJson } from "../metadata/errors.ts";
import { IndexedWriter } from "../metadata/indexed-form.ts";
import type { IndexedCatalog } from "./catalog-record.ts";
import { MAX_SCHEMA_LENGTH, megabytes } from "./limits.ts";
import { Problem } from "./problem.ts";

const LIST_START = /"(objects|routines)"\s*:\s*\[$/;

/** Streams the items of `objects` and `routines` out of a compiled catalog's JSON. `rest` keeps all else. */
class RecordSplitter {
  rest = "";
  private readonly receive: (list: string, text: string) => void;
  private list: string | undefined;
  private record = "";
  private depth = 0;
  private inString = false;
  private escaped = false;

  constructor(receive: (list: string, text: string) => void) {
    this.receive = receive;
  }

  push(chunk: string): void {
    let from = 0;
    const take = (end: number): void => {
      if (this.list === undefined) this.rest += chunk.slice(from, end);
      else this.record += chunk.slice(from, end);
      from = end;
    };
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at];
      if (this.inString) {
        this.inString = char !== '"' || this.escaped;
        this.escaped = char === "\\" && !this.escaped;
      } else if (char === '"') this.inString = true;
      else if (this.list !== undefined && this.depth === 2 && (char === "," || char === "]")) {
        take(at);
        if (char === "," || this.record.trim() !== "") this.receive(this.list, this.record);
        this.record = "";
        if (char === ",") from++;
        else [this.list, this.depth] = [undefined, 1];
      } else if (char === "}" || char === "]") this.depth--;
      else if ((char === "{" || char === "[") && ++this.depth === 2) {
        take(at + 1);
        this.list = LIST_START.exec(this.rest.slice(-64))?.[1];
      }
    }
    take(chunk.length);
    if (this.record.length + this.rest.length > MAX_SCHEMA_LENGTH)
      throw new Problem(
        413,
        `One object of the catalog, or all that is beside its objects, is longer than ${megabytes(MAX_SCHEMA_LENGTH)}.`,
      );
  }
}

/** Validates and indexes a compiled catalog item by item, as a large one parsed whole would exhaust memory. */
export async function layOutCompiled(chunks: AsyncIterable<string>): Promise<IndexedCatalog> {
  const writer = new IndexedWriter();
  const names = new NameCheck();
  const counts = { tables: 0, views: 0, functions: 0, columns: 0 };
  const seen = { objects: 0, routines: 0 };
  let fault: InputError | undefined;
  const add = (list: string, text: string): void => {
    const json = parseJson(text, "The compiled catalog");
    if (list === "routines") {
      const routine = readRoutine(json, seen.routines++);
      names.addName(routine.name);
      writer.addRoutine(routine);
      return;
    }
    const object = readObject(json, seen.objects++);
    names.addObject(object);
    writer.addObject(object);
    for (const [kind, count] of Object.entries(catalogCounts(catalogDocument([object]))))
      counts[kind as keyof typeof counts] += count;
  };
  const splitter = new RecordSplitter((list, text) => {
    try {
      if (fault === undefined) add(list, text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fault = error;
    }
  });
  for await (const chunk of chunks) splitter.push(chunk);
  // A wrong format or a newer version explains more than a bad item does, so that is reported first.
  const document = readShape(parseJson(splitter.rest, "The compiled catalog"));
  if (fault !== undefined) throw fault;
  if (document.objects.length > 0 || document.routines?.length)
    throw new InputError("The compiled catalog's keys are not spelt plainly.");
  if (seen.objects + seen.routines === 0) throw new InputError("The catalog has no objects.");
  names.finish(document);
  return { pieces: [...writer.finish(document)], counts };
}
