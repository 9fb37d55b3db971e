import type { AccessSummary } from "../analysis/access/access-summary.ts";
import { EVERYTHING, QUERIES } from "../analysis/analyzer.ts";
import type { Usage } from "../analysis/roles.ts";
import type { Fault } from "../grammar/skip.ts";
import { detach } from "../grammar/text.ts";
import { LogRun } from "../logs/captures/run.ts";
import type { Content } from "../logs/input/bytes.ts";
import type { Decoding } from "../logs/input/decode.ts";
import type { Entry } from "../logs/readers/entry.ts";
import { type Batch, readLog } from "../logs/readers/log.ts";
import { RowsFile } from "../logs/readers/rows-file.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { type BundledName, bundledFor, DEFAULT_CATALOG } from "../metadata/releases.ts";
import type { SchemaFile } from "../schema/schema-file.ts";
import { answerAll, type Visitor } from "./answering.ts";
import type { Handed, LaneSource } from "./lanes/spread.ts";
import type { Settings } from "./options.ts";
import { type SkipDetails, type SkippedEntry, toSkip } from "./skips.ts";
import { addWarning, emptySummary, putWarningFirst, type Summary } from "./summary.ts";

export type OutputFile = "result" | "yield" | "count" | "tables" | "columns" | "trace";

/** Files that run beside a log, line by line. */
export type SideFileName = "rows" | "if1" | "if2";

/** What a host gives a mode to work on. */
export interface Request {
  /** The files of the log, opened one at a time. */
  readonly logs: Iterable<Content>;
  readonly sideFiles: Partial<Record<SideFileName, Content>>;
  /** Without one, each entry's database name picks a bundled catalog. */
  readonly catalog: Catalog | undefined;
  /** For `impact`: the scripts of a migration, or else the catalog that comes next. */
  readonly change?: readonly SchemaFile[] | undefined;
  readonly to?: Catalog | undefined;
  readonly settings: Settings;
  /** The outputs that somebody will read. */
  readonly files: readonly OutputFile[];
  loadBundled(name: BundledName): Promise<Catalog>;
  /** Hears that the mode keeps about this many more bytes until it ends. It throws if the host has no room for them. */
  hold?(bytes: number): void;
  /** Where to have entries answered, for a mode that spreads. */
  readonly lanes?: LaneSource | undefined;
  /** In a lane, what takes the place of a log. */
  readonly handed?: Handed;
}

/** What a mode has made since the host last looked. */
export interface Progress {
  readonly output: Partial<Record<OutputFile, string>>;
  readonly skipped: readonly SkippedEntry[];
}

/** One short entry can answer 500 times its size, so output is handed over by size as well as by batch. */
const FLUSH_LENGTH = 96 * 1024;

const YIELD = "yield";
const NO_YIELD = "no yield";

/** One run of a mode: it reads and analyses entries for the mode, and gathers what the mode writes. */
export class Job {
  readonly request: Request;
  readonly summary: Summary = emptySummary();
  /** The catalogs that entries were resolved against. */
  readonly catalogs: Catalog[] = [];
  /** Set by a mode that gates something, when it should not go ahead. */
  hasFailed = false;
  /** How many entries `--database` left out. */
  otherDatabases = 0;
  /** The work done, as a number of columns bound, for a host that rations its time. */
  effort = 0;
  /** How many characters of output there have been. */
  written = 0;
  /** What a mode that is no gatherer must remember of its entries, in whichever lane it met them. */
  readonly marks = new Set<string>();
  private readonly bundled = new Map<BundledName, Catalog>();
  /** Holds the reader's warnings back while it is ahead of the lanes. */
  heldWarnings: string[] | undefined;
  private output: Progress["output"] = {};
  private outputLength = 0;
  private skipped: SkippedEntry[] = [];
  private lastDatabase: string | undefined;
  private lastRelease: BundledName = DEFAULT_CATALOG;

  constructor(request: Request) {
    this.request = request;
  }

  wants(file: OutputFile): boolean {
    return this.request.files.includes(file);
  }

  write(file: OutputFile, text: string): void {
    if (!this.wants(file)) return;
    this.output[file] = (this.output[file] ?? "") + text;
    this.outputLength += text.length;
    this.written += text.length;
  }

  writeYield({ rows }: Entry): void {
    if (!this.wants("yield")) return;
    if (rows !== undefined) this.write("yield", `${rows}\n`);
    this.mark(rows === undefined ? NO_YIELD : YIELD);
  }

  mark(mark: string): void {
    const { marks } = this;
    if (marks.has(mark)) return;
    marks.add(mark);
    const mixes = (mark === YIELD || mark === NO_YIELD) && marks.has(YIELD) && marks.has(NO_YIELD);
    if (mixes && this.request.handed === undefined)
      putWarningFirst(
        this.summary,
        "Only some entries have a row count, so the yield file does not line up with the result.",
      );
  }

  warn(warning: string): void {
    if (this.heldWarnings === undefined) addWarning(this.summary, detach(warning));
    else this.heldWarnings.push(detach(warning));
  }

  skip({ index, sql }: Entry, fault: Fault, hint?: string): SkipDetails {
    const error = toSkip(sql, fault, hint);
    this.summary.skipped++;
    this.summary.skippedByCode[error.code] = (this.summary.skippedByCode[error.code] ?? 0) + 1;
    this.skipped.push({ index, sql, error });
    return error;
  }

  get isFull(): boolean {
    return this.outputLength > FLUSH_LENGTH;
  }

  flush(): Progress {
    const progress = { output: this.output, skipped: this.skipped };
    this.output = {};
    this.outputLength = 0;
    this.skipped = [];
    return progress;
  }

  /** How to decode a file. Its name, if given, goes in front of a warning. */
  decoding(name?: string): Decoding {
    const warn = (warning: string): void => this.warn(name === undefined ? warning : `${name}: ${warning}`);
    return { encoding: this.request.settings.encoding, warn };
  }

  /** The files of the log, each with how to decode it. */
  logs(): [Content, Decoding][] {
    return [...this.request.logs].map((log, at, all) => [
      log,
      this.decoding(all.length > 1 ? `File ${at + 1}` : undefined),
    ]);
  }

  /** `unseen` hears of SQL that ran and is in no entry. */
  async *batches(unseen: (text: string) => void = () => undefined): AsyncGenerator<Batch> {
    const { readings, notes } = this.summary;
    const { settings, catalog } = this.request;
    const run = new LogRun({ readings, notes, unseen, warn: (warning) => this.warn(warning) }, settings);
    const { rows } = this.request.sideFiles;
    const rowsFile = rows === undefined ? undefined : new RowsFile(rows, this.decoding("rows"));
    for (const [log, decoding] of this.logs()) {
      for await (const batch of readLog(log, run, settings.inputFormat, decoding)) {
        if (!this.summary.formats.includes(batch.format)) this.summary.formats.push(batch.format);
        this.summary.entries += batch.entries.length;
        // Once the row counts run out, entries are only counted, for the error that follows.
        if (rowsFile === undefined || (await rowsFile.fill(batch.entries))) yield batch;
      }
    }
    this.otherDatabases = run.databases.dropped;
    run.finish(catalog !== undefined && !catalog.bundled);
    await rowsFile?.finish(this.summary.entries);
  }

  /** Analyses the queries of every entry of the log, and shows each entry to the visitor. */
  analyzeAll(visitor: Visitor<Usage>): AsyncGenerator<Progress> {
    return answerAll(this, QUERIES, visitor);
  }

  /** The same for everything that an entry may read or write. */
  followAll(visitor: Visitor<AccessSummary>): AsyncGenerator<Progress> {
    return answerAll(this, EVERYTHING, visitor);
  }

  /** An entry's catalog, unless that has yet to be loaded. */
  catalogOf(entry: Entry): Catalog | undefined {
    return this.request.catalog ?? this.bundled.get(this.releaseFor(entry));
  }

  /** The catalogs that entries were resolved against, or the default one after an empty log. */
  async catalogsUsed(): Promise<readonly Catalog[]> {
    if (this.catalogs.length === 0) this.use(await this.load(DEFAULT_CATALOG));
    return this.catalogs;
  }

  use(catalog: Catalog): void {
    if (this.catalogs.includes(catalog)) return;
    this.catalogs.push(catalog);
    this.summary.catalogs.push(catalog.name);
  }

  releaseFor({ database }: Entry): BundledName {
    if (database !== this.lastDatabase) {
      this.lastDatabase = database;
      this.lastRelease = database === undefined ? DEFAULT_CATALOG : bundledFor(database);
    }
    return this.lastRelease;
  }

  async load(name: BundledName): Promise<Catalog> {
    const catalog = this.bundled.get(name) ?? (await this.request.loadBundled(name));
    this.bundled.set(name, catalog);
    return catalog;
  }
}
