import type { Content } from "../../logs/input/bytes.ts";
import type { Decoding } from "../../logs/input/decode.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { type BundledName, bundledFor, DEFAULT_CATALOG } from "../../metadata/releases.ts";
import type { SchemaFile } from "../../schema/schema-file.ts";
import type { Settings } from "../options.ts";
import { putWarningFirst } from "../summary.ts";
import { OutputBuffer, type OutputFile, type OutputMark, type Progress } from "./output.ts";
import type { Plan } from "./plan.ts";

/** Files that run beside a log, line by line. */
export type SideFileName = "rows" | "if1" | "if2";

/** Takes a job's log through a plan. */
export type Runner = (job: Job, plan: Plan) => AsyncGenerator<Progress>;

/** The input that a host gives a mode. */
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
  /** Reserves about this many more bytes until the mode ends. It throws if the host has no room for them. */
  hold?(bytes: number): void;
  /** A host with threads gives its own runner. */
  readonly runner?: Runner | undefined;
}

/** One run of a mode: the request, the catalogs that it loads, and the output of the whole log. */
export class Job extends OutputBuffer {
  readonly request: Request;
  /** Set by `impact` when the change should not go ahead. */
  hasFailed = false;
  /** How many entries `--database` left out. */
  otherDatabases = 0;
  /** How many columns have been bound, as a measure of CPU time for a host that limits it. */
  effort = 0;
  private readonly bundled = new Map<BundledName, Catalog>();
  private lastDatabase: string | undefined;
  private lastRelease: BundledName = DEFAULT_CATALOG;

  constructor(request: Request) {
    super(request.files);
    this.request = request;
  }

  override mark(mark: OutputMark): void {
    if (this.marks.has(mark)) return;
    this.marks.add(mark);
    if ((mark === "yield" || mark === "no yield") && this.marks.has("yield") && this.marks.has("no yield"))
      putWarningFirst(
        this.summary,
        "Only some entries have a row count, so the yield file does not line up with the result.",
      );
  }

  /** How to decode a file. Its name, if given, goes in front of a warning. */
  decoding(name?: string, warn = (warning: string): void => this.warn(warning)): Decoding {
    const { encoding } = this.request.settings;
    return { encoding, warn: (warning) => warn(name === undefined ? warning : `${name}: ${warning}`) };
  }

  /** The files of the log, each with how to decode it. */
  logs(warn?: (warning: string) => void): [Content, Decoding][] {
    const logs = [...this.request.logs];
    return logs.map((log, at) => [log, this.decoding(logs.length > 1 ? `File ${at + 1}` : undefined, warn)]);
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
