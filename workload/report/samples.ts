import type { AccessSummary } from "../../analysis/access/access-summary.ts";
import { type AnalysisOptions, Analyzer, EVERYTHING } from "../../analysis/analyzer.ts";
import { detach } from "../../grammar/text.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { analyzeEntry, type EntryText } from "../pipeline/analyse.ts";

/** An entry kept for its template. Its access summary is made lazily, as most templates are cut from the list. */
export interface Sample {
  /** About how many bytes of memory the sample takes. */
  readonly size: number;
  summary(): AccessSummary;
}

export const sampleOfSummary = (summary: AccessSummary): Sample => ({
  size: 1000 + 64 * summary.effects.touches.length + summary.effects.unseen.join().length,
  summary: () => summary,
});

/** Keeps samples as SQL, to be analysed again. SQL is smaller than an access summary, and no worker need send it. */
export function textSampler(options: AnalysisOptions): (entry: EntryText, catalog: Catalog) => Sample {
  const analyzer = new Analyzer(EVERYTHING, options);
  return ({ sql, fault, inner, cut, isStatement }, catalog) => {
    const text = { sql: detach(sql), fault, inner: inner?.map(detach), cut, isStatement };
    return {
      size: 400 + text.sql.length + (text.inner?.join().length ?? 0),
      summary: () => analyzeEntry(analyzer, text, catalog).answer,
    };
  };
}
