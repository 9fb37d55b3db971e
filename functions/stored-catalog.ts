import { Catalog } from "../metadata/catalog.ts";
import type { CatalogDocument } from "../metadata/document.ts";
import { listsIn, openIndexed } from "../metadata/indexed-form.ts";
import { bundledName } from "../metadata/releases.ts";

const LINE_FEED = 10;

/** Once this much JSON has been decoded, the next request starts afresh, so that what is kept stays small. */
const MAX_DECODED = 512 * 1024;

const decoder = new TextDecoder();

/** A catalog's bytes as KV holds them. Earlier releases stored plain JSON on one line, which is parsed whole. */
export class StoredCatalog {
  readonly name: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
  private readonly lineEnd: number;
  private opened: Catalog | undefined;
  private decoded = 0;

  constructor(name: string, bytes: Uint8Array<ArrayBuffer>) {
    this.name = name;
    this.bytes = bytes;
    const lineEnd = bytes.indexOf(LINE_FEED);
    this.lineEnd = decoder.decode(bytes.subarray(lineEnd - 2, lineEnd + 2)) === '},\n"' ? lineEnd : -1;
  }

  /** About the memory that it takes while no request uses it. */
  get size(): number {
    return this.lineEnd < 0 ? 6 * this.bytes.length : this.bytes.length + 8 * this.lineEnd;
  }

  open(): Catalog {
    if (this.opened !== undefined && this.decoded <= MAX_DECODED) return this.opened;
    const { name, bytes, lineEnd } = this;
    const slice = (start: number, end: number): string => {
      if (start > 0) this.decoded += end - start;
      return decoder.decode(bytes.subarray(start, end));
    };
    const source = lineEnd < 0 ? (JSON.parse(decoder.decode(bytes)) as CatalogDocument) : openIndexed(lineEnd, slice);
    this.decoded = 0;
    this.opened = new Catalog(name, source, bundledName(name) !== undefined);
    return this.opened;
  }

  /** The compiled form, as users have it in their files. */
  toBlob(): Blob {
    const { bytes, lineEnd } = this;
    if (lineEnd < 0) return new Blob([bytes]);
    const { lists } = listsIn(decoder.decode(bytes.subarray(0, lineEnd)));
    return new Blob([`${JSON.stringify(lists).slice(0, -1)},`, bytes.subarray(lineEnd + 1)]);
  }
}
