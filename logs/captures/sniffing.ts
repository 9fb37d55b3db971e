import { fieldKey, TEXT_KEYS } from "../readers/entry.ts";

/** The delimiters of CSV, and the padding of results to text. */
const SEPARATORS = [",", ";", "\t", "|", / {2,}/];
const JSON_PAIR = /"([^"\\\n]{1,80})"\s*:\s*("[^"\\\n]{0,80}"|[\d.]{1,20})/g;

const bare = (cell: string): string => cell.replaceAll('"', "").trim();

/** Answers questions about a file's columns and first rows, to identify which kind of capture it is. */
export class SniffedFile {
  readonly keys: readonly string[];
  readonly sample: string;
  private cells: Set<string>[] | undefined;

  constructor(columns: readonly string[], sample: string) {
    this.keys = columns.map(fieldKey);
    this.sample = sample;
  }

  /** Names are compared by `fieldKey`, so `SqlText` finds `sql_text`. */
  hasAny(...columns: string[]): boolean {
    return columns.some((column) => this.keys.includes(fieldKey(column)));
  }

  shows(column: string, isKnown: (value: string) => boolean): boolean {
    const at = this.keys.indexOf(fieldKey(column));
    if (at < 0) return false;
    this.cells ??= this.readCells();
    return [...(this.cells[at] ?? [])].some(isKnown);
  }

  /** The position of a column with values like `RPC:Completed`, or -1. `10` or `SELECT` could be anything. */
  eventColumn(events: ReadonlyMap<string, unknown> | undefined): number {
    const isEvent = (value: string): boolean => /[:_ ]/.test(value) && events?.has(value.toLowerCase()) === true;
    return events === undefined
      ? -1
      : this.keys.findIndex((key) => !TEXT_KEYS.includes(key) && this.shows(key, isEvent));
  }

  /** Roughly splits the sample into columns. The SQL may hold delimiters, so later columns count from the right. */
  private readCells(): Set<string>[] {
    const { keys, sample } = this;
    const cells = keys.map(() => new Set<string>());
    for (const [, key = "", value = ""] of sample.matchAll(JSON_PAIR))
      cells[keys.indexOf(fieldKey(key))]?.add(bare(value));
    if (/^\s*[{[]/.test(sample) && cells.some(({ size }) => size > 0)) return cells;
    const text = keys.findIndex((key) => /statement|sql|query$|text/.test(key));
    for (const line of sample.split("\n"))
      for (const separator of SEPARATORS) {
        const row = line.split(separator);
        const extra = row.length - keys.length;
        for (const [at, values] of cells.entries()) {
          const cell = row[at > text ? at + extra : at];
          if (cell !== undefined && row.length > 1) values.add(bare(cell));
        }
      }
    return cells;
  }
}
