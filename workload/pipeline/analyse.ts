import type { Analysis } from "../../analysis/analysis.ts";
import { Analyzer } from "../../analysis/analyzer.ts";
import { MissingName } from "../../analysis/binder/scope.ts";
import { sentenceOf } from "../../analysis/diagnostics.ts";
import { Script } from "../../analysis/script.ts";
import { type Fault, toFault } from "../../grammar/skip.ts";
import { completeFragment } from "../../logs/captures/fragments.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Batch } from "../../logs/readers/log.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { loadReleaseNames, type ReleaseNames } from "../../metadata/release-names.ts";
import { BUNDLED } from "../../metadata/releases.ts";
import type { Job } from "./job.ts";
import type { OutputBuffer, Progress } from "./output.ts";
import type { Plan } from "./plan.ts";

/** The parts of an entry that its analysis depends on. */
export type EntryText = Pick<Entry, "sql" | "fault" | "inner" | "cut" | "isStatement">;

/** The analyser yields after binding this many columns, even with no output, so that a host can limit CPU time. */
const FLUSH_EFFORT = 50_000;

/** Throws a Fault for an entry that must be skipped. */
export function analyzeEntry<Answer>(
  analyzer: Analyzer<Answer>,
  entry: EntryText,
  catalog: Catalog,
  script?: Script,
): Analysis<Answer> {
  const { fault, inner, cut } = entry;
  const sql = entry.isStatement ? completeFragment(entry.sql) : entry.sql;
  return inner === undefined && cut === undefined
    ? analyzer.analyze(sql, catalog, script)
    : analyzer.analyzeCaptured({ sql, fault, cut, inner: inner?.map(completeFragment) ?? [] }, catalog);
}

function releasesWith(missing: MissingName, used: Catalog, all: ReleaseNames): string | undefined {
  const having = missing.search.releases?.(all) ?? [];
  const names = BUNDLED.filter((name) => name !== used.name && having.includes(name));
  return names.length === 0 ? undefined : `It is in ${names.join(", ")}: try --catalog ${names.at(-1)}.`;
}

/** The second stage: it analyses each entry of a batch, and gives the analysis or the skip to a plan's mapper. */
export class BatchAnalyser {
  readonly analyzer: Analyzer<unknown>;
  private readonly job: Job;
  private readonly map: Plan["map"];
  private script: Script | undefined;
  private names: ReleaseNames | undefined;

  constructor(job: Job, { question, map }: Plan) {
    this.analyzer = new Analyzer(question, { ...job.request.settings, mentions: job.wants("trace") });
    this.job = job;
    this.map = map;
  }

  async *analyse(
    { entries, format, first }: Batch,
    out: OutputBuffer,
    reduce: Plan["reduce"],
  ): AsyncGenerator<Progress> {
    const { job, map, analyzer } = this;
    if (first) map.startFile?.(format);
    if (first) this.script = format === "script" ? new Script() : undefined;
    for (const entry of entries) {
      const catalog = job.catalogOf(entry) ?? (await job.load(job.releaseFor(entry)));
      out.use(catalog);
      const fault = this.answer(entry, catalog, out, reduce);
      if (fault !== undefined) {
        const seeking = fault instanceof MissingName && catalog.bundled;
        if (seeking && this.names === undefined) this.names = await loadReleaseNames();
        const hint = seeking ? releasesWith(fault, catalog, this.names as ReleaseNames) : undefined;
        const error = out.skip(entry, fault, hint);
        map.skipped?.(entry, error, catalog, out);
        reduce?.skipped?.(entry, error, catalog);
      }
      if (out.isFull || analyzer.effort > job.effort + FLUSH_EFFORT) {
        job.effort = analyzer.effort;
        yield out.flush();
      }
    }
  }

  /** Returns the fault of an entry that must be skipped. The mapper is inside the `try`, as it too can exceed a limit. */
  private answer(entry: Entry, catalog: Catalog, out: OutputBuffer, reduce: Plan["reduce"]): Fault | undefined {
    if (entry.fault !== undefined && entry.inner === undefined) return entry.fault;
    try {
      const analysis = analyzeEntry(this.analyzer, entry, catalog, this.script);
      const result = this.map.answered(entry, analysis, out);
      reduce?.answered(entry, result, catalog);
      if (analysis.namesOtherRelease) out.summary.otherRelease++;
      // The reader has already warned of an entry that is cut off.
      for (const warning of analysis.warnings)
        if (warning.rule !== "cut-off") out.warn(`Entry ${entry.index}: ${sentenceOf(warning)}`);
      return undefined;
    } catch (thrown) {
      return toFault(thrown);
    }
  }
}
