import { toFault } from "../../grammar/skip.ts";
import { reachOf, type Work, workOf } from "../access/work.ts";
import { type AnalysisOptions, Analyzer, type Question } from "../analyzer.ts";
import { Script } from "../script.ts";
import type { Comparison, Verdict } from "./comparison.ts";
import { type Outline, type Outliner, reasonOf } from "./outline.ts";

interface Outlined {
  readonly outline: Outline;
  readonly work: Work;
}

const NAME_SIZE = 200;

/** An entry under one of the two catalogs. */
class Side {
  private readonly outliner: Outliner;
  private readonly analyzer: Analyzer<Outlined>;
  private readonly script: Script | undefined;

  constructor(outliner: Outliner, options: AnalysisOptions, isScript: boolean) {
    const question: Question<Outlined> = {
      seesAll: true,
      judges: true,
      ask: (bound) => ({
        answer: { outline: outliner.outline(bound.judged ?? []), work: workOf(bound) },
        warnings: [],
        size: NAME_SIZE * (bound.reads.length + 4),
      }),
    };
    this.outliner = outliner;
    this.analyzer = new Analyzer(question, options);
    this.script = isScript ? new Script() : undefined;
  }

  /** Gives the reason where the entry does not even parse. */
  outline(sql: string): Outlined | string {
    try {
      return this.analyzer.analyze(sql, this.outliner.catalog, this.script).answer;
    } catch (thrown) {
      return reasonOf(toFault(thrown));
    }
  }
}

/** Binds the entries of one file before and after a change. */
export class Judge {
  private readonly comparison: Comparison;
  private readonly sides: readonly [Side, Side];
  private readonly verdicts = new WeakMap<
    Outlined,
    { readonly before: Outlined; readonly verdict: Verdict | undefined }
  >();

  constructor(comparison: Comparison, options: AnalysisOptions, isScript: boolean) {
    const { before, after } = comparison;
    // What a quoted name means is up to the log's clients, whichever catalog comes next.
    const settled = { ...options, quotedIdentifier: options.quotedIdentifier ?? !before.catalog.bundled };
    this.comparison = comparison;
    this.sides = [new Side(before, settled, isScript), new Side(after, settled, isScript)];
  }

  verdict(sql: string): Verdict | undefined {
    const [before, after] = [this.sides[0].outline(sql), this.sides[1].outline(sql)];
    if (typeof before === "string") return undefined;
    if (typeof after === "string") return { breaks: true, reason: after };
    const known = this.verdicts.get(after);
    if (known?.before === before) return known.verdict;
    const verdict = this.comparison.verdict(before.outline, after.outline, reachOf(after.work));
    this.verdicts.set(after, { before, verdict });
    return verdict;
  }
}
