import type { Analysis } from "../analysis/analysis.ts";
import { Analyzer, type Question } from "../analysis/analyzer.ts";
import { MissingName } from "../analysis/binder/scope.ts";
import { Script } from "../analysis/script.ts";
import { type Fault, toFault } from "../grammar/skip.ts";
import { completeFragment } from "../logs/captures/fragments.ts";
import type { InputFormat } from "../logs/readers/detect.ts";
import type { Entry } from "../logs/readers/entry.ts";
import type { Batch } from "../logs/readers/log.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { loadReleaseNames, type ReleaseNames } from "../metadata/release-names.ts";
import { BUNDLED } from "../metadata/releases.ts";
import type { Job, Progress } from "./job.ts";
import { answerOnLanes, type Replay } from "./lanes/answer-on-lanes.ts";
import { Demand } from "./lanes/demand.ts";
import type { SkipDetails } from "./skips.ts";

export interface Visitor<Answer> {
  startFile?(format: InputFormat): void;
  answered(entry: Entry, analysis: Analysis<Answer>): void;
  skipped?(entry: Entry, error: SkipDetails, catalog: Catalog): void;
  /** Hears of SQL that ran and is in no entry. */
  unseen?(text: string, catalog: Catalog): void;
}

/** The parts of an entry that its analysis rests on. */
export type EntryText = Pick<Entry, "sql" | "fault" | "inner" | "cut" | "isStatement">;

/** So many bound columns are handed over even if they made no output, for a host that rations its time. */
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
  const having = missing.releasesWith(all);
  const names = BUNDLED.filter((name) => name !== used.name && having.includes(name));
  return names.length === 0 ? undefined : `It is in ${names.join(", ")}: try --catalog ${names.at(-1)}.`;
}

/** Shows the entries of one batch after another to a visitor, on this thread. */
class Answerer<Answer> {
  readonly analyzer: Analyzer<Answer>;
  private readonly job: Job;
  private readonly visitor: Visitor<Answer>;
  private script: Script | undefined;
  private names: ReleaseNames | undefined;

  constructor(job: Job, question: Question<Answer>, visitor: Visitor<Answer>) {
    this.analyzer = new Analyzer(question, { ...job.request.settings, mentions: job.wants("trace") });
    this.job = job;
    this.visitor = visitor;
  }

  async *answer({ entries, format, first }: Batch): AsyncGenerator<Progress> {
    const { job, visitor, analyzer } = this;
    if (first) visitor.startFile?.(format);
    if (first) this.script = format === "script" ? new Script() : undefined;
    for (const entry of entries) {
      const catalog = job.catalogOf(entry) ?? (await job.load(job.releaseFor(entry)));
      job.use(catalog);
      const fault = this.show(entry, catalog);
      if (fault !== undefined) {
        const seeking = fault instanceof MissingName && catalog.bundled;
        if (seeking && this.names === undefined) this.names = await loadReleaseNames();
        const error = job.skip(
          entry,
          fault,
          seeking ? releasesWith(fault, catalog, this.names as ReleaseNames) : undefined,
        );
        visitor.skipped?.(entry, error, catalog);
      }
      if (job.isFull || analyzer.effort > job.effort + FLUSH_EFFORT) {
        job.effort = analyzer.effort;
        yield job.flush();
      }
    }
  }

  /** Shows an entry to the visitor, or says why not. Describing an entry can meet a limit that binding it did not. */
  private show(entry: Entry, catalog: Catalog): Fault | undefined {
    const { job } = this;
    if (entry.fault !== undefined && entry.inner === undefined) return entry.fault;
    try {
      const analysis = analyzeEntry(this.analyzer, entry, catalog, this.script);
      this.visitor.answered(entry, analysis);
      if (analysis.namesOtherRelease) job.summary.otherRelease++;
      for (const warning of analysis.warnings) if (warning !== entry.cut) job.warn(`Entry ${entry.index}: ${warning}`);
      return undefined;
    } catch (thrown) {
      return toFault(thrown);
    }
  }
}

function startFollowing(job: Job): void {
  const { catalog } = job.request;
  if (catalog === undefined) return;
  job.use(catalog);
  if (!catalog.bundled && !catalog.knowsRoutines)
    job.summary.notes.push(
      `${catalog.name} holds no procedures, triggers or computed columns, so what those read is not seen. A catalog made from T-SQL scripts by this release has them.`,
    );
}

/** Asks a question of every entry of a job's log. Once lanes would pay, the rest of the log goes to them. */
export async function* answerAll<Answer>(
  job: Job,
  question: Question<Answer>,
  visitor: Visitor<Answer>,
  replay?: Replay,
): AsyncGenerator<Progress> {
  if (question.followsCalls) startFollowing(job);
  const { lanes, handed } = job.request;
  const answerer = new Answerer(job, question, visitor);
  const demand = new Demand(lanes?.isAskedFor ?? false);
  const unseen: string[] = [];
  const batches = handed?.batches ?? job.batches((text) => unseen.push(text));
  const showUnseen = (texts: readonly string[]): void => {
    for (const text of texts) for (const catalog of job.catalogs) visitor.unseen?.(text, catalog);
  };
  for await (const batch of batches) {
    yield* answerer.answer(batch);
    showUnseen(unseen.splice(0));
    if (handed !== undefined) handed.done++;
    yield job.flush();
    if (lanes !== undefined && demand.callsForLanes(batch, answerer.analyzer.misses, job.written))
      return yield* answerOnLanes(job, await lanes.open(), { batches, unseen, showUnseen }, replay);
  }
}
