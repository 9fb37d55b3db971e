import type { AccessSummary } from "../../analysis/access/access-summary.ts";
import { type AnalysisOptions, Analyzer, EVERYTHING } from "../../analysis/analyzer.ts";
import { detach } from "../../grammar/text.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { analyzeEntry, type EntryText } from "../pipeline/analyse.ts";

/** What a template keeps of an entry. Most templates of a long log are cut, so their works are never asked for. */
export interface Sample {
  /** About its bytes. */
  readonly size: number;
  summary(): AccessSummary;
}

export const sampleOfSummary = (summary: AccessSummary): Sample => ({
  size: 1000 + 64 * summary.effects.touches.length + summary.effects.unseen.join().length,
  summary: () => summary,
});

/** Keeps entries as text, which is far smaller than a work and needs none sent from a lane, and analyses them again. */
export class TextSamples {
  private readonly analyzer: Analyzer<AccessSummary>;

  constructor(options: AnalysisOptions) {
    this.analyzer = new Analyzer(EVERYTHING, options);
  }

  of({ sql, fault, inner, cut, isStatement }: EntryText, catalog: Catalog): Sample {
    const text = { sql: detach(sql), fault, inner: inner?.map(detach), cut, isStatement };
    return {
      size: 400 + text.sql.length + (text.inner?.join().length ?? 0),
      summary: () => analyzeEntry(this.analyzer, text, catalog).answer,
    };
  }
}
