import { MAX_RECORD_LENGTH } from "../input/lines.ts";

export const SAMPLE_LINES = 300;
const SAMPLE_LENGTH = 256 * 1024;
/** The sample holds this many records whole: a header and one row, or two rows. */
const WHOLE_RECORDS = 2;
/** A record that goes on past this is skipped as too long, whatever its form. */
const MAX_WHOLE_LENGTH = MAX_RECORD_LENGTH + 1;

/**
 * Gathers the start of a log, on which its form is decided: the first records whole, and a window behind them. Where
 * the sample ends does not depend on how the chunks fall.
 */
export class Sampler {
  /** The text read so far, without its leading empty lines. */
  text = "";
  /** The number of the line with which the text starts. */
  firstLine = 1;
  private records = 0;
  private inQuotes = false;
  private lines = 0;
  private end = MAX_WHOLE_LENGTH;

  get sample(): string {
    return this.text.slice(0, this.end);
  }

  /** Says whether the sample is complete. */
  push(chunk: string): boolean {
    const offset = this.text.length;
    const fresh = offset === 0 ? chunk.replace(/^\n+/, "") : chunk;
    this.firstLine += chunk.length - fresh.length;
    this.text += fresh;
    for (const { 0: mark, index } of fresh.matchAll(/["\n]/g)) {
      const at = offset + index;
      if (at >= this.end) break;
      if (mark === '"') this.inQuotes = !this.inQuotes;
      else if (this.records < WHOLE_RECORDS) {
        if (!this.inQuotes && ++this.records === WHOLE_RECORDS) this.end = at + SAMPLE_LENGTH;
      } else if (++this.lines === SAMPLE_LINES - WHOLE_RECORDS) this.end = at;
    }
    return this.text.length >= this.end;
  }
}
