import type { Work } from "../../analysis/access/access-summary.ts";
import { type AnalysisOptions, Analyzer, EVERYTHING } from "../../analysis/analyzer.ts";
import { detach } from "../../grammar/text.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { analyzeEntry, type EntryText } from "../answering.ts";

/** What a template keeps of an entry. Most templates of a long log are cut, so their works are never asked for. */
export interface Sample {
  /** About its bytes. */
  readonly size: number;
  work(): Work;
}

export const sampleOfWork = (work: Work): Sample => ({
  size: 1000 + 64 * work.effects.touches.length + work.effects.unseen.join().length,
  work: () => work,
});

/** Keeps entries as text, which is far smaller than a work and needs none sent from a lane, and analyses them again. */
export class TextSamples {
  private readonly analyzer: Analyzer<Work>;

  constructor(options: AnalysisOptions) {
    this.analyzer = new Analyzer(EVERYTHING, options);
  }

  of({ sql, fault, inner, cut, isStatement }: EntryText, catalog: Catalog): Sample {
    const text = { sql: detach(sql), fault, inner: inner?.map(detach), cut, isStatement };
    return {
      size: 400 + text.sql.length + (text.inner?.join().length ?? 0),
      work: () => analyzeEntry(this.analyzer, text, catalog).answer,
    };
  }
}
