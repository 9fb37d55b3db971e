import type { Fault } from "../../grammar/skip.ts";
import { detach } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { type SkipDetails, type SkippedEntry, toSkip } from "../skips.ts";
import { addWarning, emptySummary, type Summary } from "../summary.ts";

export type OutputFile = "result" | "yield" | "count" | "tables" | "columns" | "trace";

/** What a mode has written since the host last looked. */
export interface Progress {
  readonly output: Partial<Record<OutputFile, string>>;
  readonly skipped: readonly SkippedEntry[];
}

/** A fact that a mode with no reducer records of its entries. Marks form a set, so their order does not matter. */
export type OutputMark = "yield" | "no yield" | `read back with ${string}` | `answered by ${string}`;

/** One short entry can answer 500 times its size, so output is handed over by size as well as by batch. */
const FLUSH_LENGTH = 96 * 1024;

/** The last stage: it collects what a mode writes, for a whole job or for one batch on another thread. */
export class OutputBuffer {
  readonly summary: Summary = emptySummary();
  readonly marks = new Set<OutputMark>();
  /** The catalogs that entries were resolved against. */
  readonly catalogs: Catalog[] = [];
  /** How many characters have been written. */
  written = 0;
  private readonly files: readonly OutputFile[];
  private output: Progress["output"] = {};
  private flushedAt = 0;
  private skipped: SkippedEntry[] = [];

  /** `files` are the outputs that somebody will read. */
  constructor(files: readonly OutputFile[]) {
    this.files = files;
  }

  wants(file: OutputFile): boolean {
    return this.files.includes(file);
  }

  write(file: OutputFile, text: string): void {
    if (!this.wants(file)) return;
    this.output[file] = (this.output[file] ?? "") + text;
    this.written += text.length;
  }

  writeYield({ rows }: Entry): void {
    if (!this.wants("yield")) return;
    if (rows !== undefined) this.write("yield", `${rows}\n`);
    this.mark(rows === undefined ? "no yield" : "yield");
  }

  mark(mark: OutputMark): void {
    this.marks.add(mark);
  }

  warn(warning: string): void {
    addWarning(this.summary, detach(warning));
  }

  skip({ index, sql }: Entry, fault: Fault, hint?: string): SkipDetails {
    const error = toSkip(sql, fault, hint);
    this.summary.skipped++;
    this.summary.skippedByCode[error.code] = (this.summary.skippedByCode[error.code] ?? 0) + 1;
    this.skipped.push({ index, sql, error });
    return error;
  }

  use(catalog: Catalog): void {
    if (this.catalogs.includes(catalog)) return;
    this.catalogs.push(catalog);
    this.summary.catalogs.push(catalog.name);
  }

  get isFull(): boolean {
    return this.written - this.flushedAt > FLUSH_LENGTH;
  }

  flush(): Progress {
    const progress = { output: this.output, skipped: this.skipped };
    this.output = {};
    this.flushedAt = this.written;
    this.skipped = [];
    return progress;
  }
}
