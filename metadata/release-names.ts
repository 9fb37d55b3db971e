import { compareText } from "../grammar/text.ts";
import type { CatalogDocument, RecordKind } from "./document.ts";
import { BUNDLED, type BundledName } from "./releases.ts";

// The names in all the bundled catalogs, so that a hint can say which release has one without loading any. A line is
// an object as some releases have it: `key <tab> releases <tab> kind <tab> ,column,column,`.

/** An object of a release. */
export interface ReleaseObject {
  readonly kind: RecordKind;
  hasColumn(key: string): boolean;
}

export function namesText(documents: readonly CatalogDocument[]): string {
  const lines = new Map<string, string>();
  for (const [release, { objects }] of documents.entries())
    for (const { name, kind, columns } of objects) {
      const line = `${name.toLowerCase()}\t\t${kind}\t,${columns.map(([column]) => `${column.toLowerCase()},`).join("")}`;
      lines.set(line, `${lines.get(line) ?? ""}${release}`);
    }
  const sorted = [...lines].sort(([a], [b]) => compareText(a, b));
  return `\n${sorted.map(([line, releases]) => line.replace("\t\t", `\t${releases}\t`)).join("\n")}\n`;
}

export class ReleaseNames {
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  /** The releases in which an object of a name passes a test. */
  having(key: string, test: (object: ReleaseObject) => boolean): BundledName[] {
    const { text } = this;
    const start = `\n${key}\t`;
    let found = "";
    for (let at = text.indexOf(start); at >= 0 && text.startsWith(start, at); ) {
      const end = text.indexOf("\n", at + 1);
      const [, releases = "", kind, columns = ""] = text.slice(at, end).split("\t");
      const hasColumn = (column: string): boolean => !column.includes(",") && columns.includes(`,${column},`);
      if (test({ kind: kind as RecordKind, hasColumn })) found += releases;
      at = end;
    }
    return BUNDLED.filter((_, release) => found.includes(String(release)));
  }
}

export async function loadReleaseNames(): Promise<ReleaseNames> {
  return new ReleaseNames((await import("#catalogs/names")).default);
}
