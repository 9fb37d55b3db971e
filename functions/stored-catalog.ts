import { Catalog } from "../metadata/catalog.ts";
import type { CatalogDocument } from "../metadata/document.ts";
import { listsIn, openIndexed } from "../metadata/indexed-form.ts";
import { bundledName } from "../metadata/releases.ts";

const LINE_FEED = 10;

/** After decoding this much JSON, a catalog is dropped and opened anew. Every bundled catalog is smaller. */
const MAX_DECODED = 1.5 * 1024 * 1024;

/** About the memory that a byte of JSON takes once it is decoded and bound. */
export const DECODED_FOR_A_BYTE = 8;

const decoder = new TextDecoder();

/** A catalog's bytes from KV, decoded on demand. One stored as plain JSON, with no index, is parsed whole. */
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
    return (
      this.bytes.length + DECODED_FOR_A_BYTE * (this.lineEnd < 0 ? this.bytes.length : this.lineEnd + this.decoded)
    );
  }

  open(): Catalog {
    if (this.opened !== undefined) return this.opened;
    const { name, bytes, lineEnd } = this;
    const slice = (start: number, end: number): string => {
      if (start > 0) this.decoded += end - start;
      if (this.decoded > MAX_DECODED) [this.opened, this.decoded] = [undefined, 0];
      return decoder.decode(bytes.subarray(start, end));
    };
    const source = lineEnd < 0 ? (JSON.parse(decoder.decode(bytes)) as CatalogDocument) : openIndexed(lineEnd, slice);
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
