import { unicodeEscape } from "../grammar/text.ts";
import type { CatalogLists, CatalogSource } from "./catalog.ts";
import type { CatalogDocument, ObjectRecord, RecordKind, RoutineRecord } from "./document.ts";

// A compiled catalog that can be opened without being parsed. It is the same JSON, in ASCII, with one more key: its
// first line holds all but the records, and an index of their lengths.
//
//   {"format":…,"synonyms":[…],"index":{"version":1,"objects":[[name,kind,length]…],"routines":[[name,length]…]},
//   "objects":[…],"routines":[…]}

interface Index {
  readonly version: 1;
  readonly objects: [name: string, kind: RecordKind, length: number][];
  routines?: [name: string, length: number][];
}

const OBJECTS = '"objects":[';
const ROUTINES = '],"routines":[';

/** In ASCII a character is a byte, so one index serves for text and for bytes. */
const ascii = (value: unknown): string => JSON.stringify(value).replace(/[\u0080-\uffff]/g, unicodeEscape);

/** Lays a catalog out record by record, so that it need never be in memory whole. */
export class IndexedWriter {
  private readonly index: Index = { version: 1, objects: [] };
  private readonly objects: string[] = [];
  private readonly routines: string[] = [];

  addObject(record: ObjectRecord): void {
    const text = ascii(record);
    this.index.objects.push([record.name, record.kind, text.length]);
    this.objects.push(text);
  }

  addRoutine(record: RoutineRecord): void {
    const text = ascii(record);
    this.index.routines ??= [];
    this.index.routines.push([record.name, text.length]);
    this.routines.push(text);
  }

  /** The whole text, in pieces. */
  *finish({ objects: _, routines, ...lists }: CatalogDocument): Generator<string> {
    if (routines !== undefined) this.index.routines ??= [];
    yield `${ascii({ ...lists, index: this.index }).slice(0, -1)},\n${OBJECTS}`;
    for (const [at, text] of this.objects.entries()) yield at === 0 ? text : `,${text}`;
    if (routines !== undefined) yield ROUTINES;
    for (const [at, text] of this.routines.entries()) yield at === 0 ? text : `,${text}`;
    yield "]}";
  }
}

export function indexedText(document: CatalogDocument): string {
  const writer = new IndexedWriter();
  for (const record of document.objects) writer.addObject(record);
  for (const record of document.routines ?? []) writer.addRoutine(record);
  return [...writer.finish(document)].join("");
}

/** The first line's keys, without the index. */
export function listsIn(line: string): { lists: CatalogLists; index: Index } {
  const { index, ...lists } = JSON.parse(`${line.slice(0, -1)}}`) as CatalogLists & { index: Index };
  return { lists, index };
}

/** Opens the form, given where its first line ends and a way to get at the rest. */
export function openIndexed(lineEnd: number, slice: (start: number, end: number) => string): CatalogSource {
  const { lists, index } = listsIn(slice(0, lineEnd));
  let next = lineEnd + 1 + OBJECTS.length;
  const reader = <Item>(length: number): (() => Item) => {
    const start = next;
    next += length + 1;
    return () => JSON.parse(slice(start, start + length)) as Item;
  };
  const objects = index.objects.map(([name, kind, length]) => ({ name, kind, read: reader<ObjectRecord>(length) }));
  next += ROUTINES.length - Math.min(1, objects.length);
  const routines = index.routines?.map(([name, length]) => ({ name, read: reader<RoutineRecord>(length) }));
  return { ...lists, objects, routines };
}
