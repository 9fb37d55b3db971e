import type { Batch } from "../../logs/readers/log.ts";

/** A log is judged by stretches of this much SQL. Less is answered before a thread could start. */
const STRETCH = 1024 * 1024;
/** An entry of a known shape is answered about as fast as it could be handed over, unless it makes much output. */
const SHARE_NEW = 1 / 3;
const OUTPUT_TO_SQL = 8;

/** Watches a run for the point from which threads would pay. */
export class ScalingPolicy {
  private readonly isAskedFor: boolean;
  private length = 0;
  private entries = 0;
  private before = { misses: 0, written: 0 };

  constructor(isAskedFor: boolean) {
    this.isAskedFor = isAskedFor;
  }

  /** Hears of a batch that has been answered, and of the run's new shapes and characters written so far. */
  callsForThreads({ entries, format }: Batch, misses: number, written: number): boolean {
    // What a script has set up cannot move to another thread.
    if (format === "script") return false;
    for (const { sql } of entries) this.length += sql.length;
    this.entries += entries.length;
    if (this.length < STRETCH) return false;
    const pays =
      misses - this.before.misses > SHARE_NEW * this.entries ||
      written - this.before.written > OUTPUT_TO_SQL * this.length;
    this.length = 0;
    this.entries = 0;
    this.before = { misses, written };
    return pays || this.isAskedFor;
  }
}
