import type { Batch } from "../../logs/readers/log.ts";

/** The policy decides after each stretch of this much SQL. A shorter log ends before a thread could start. */
const STRETCH = 1024 * 1024;
/** An entry of a known shape is answered about as fast as it could be handed over, unless it makes much output. */
const SHARE_NEW = 1 / 3;
const OUTPUT_TO_SQL = 8;

/** Takes a batch that has been answered, and the run's new shapes and characters written so far. */
type ScalingPolicy = (batch: Batch, misses: number, written: number) => boolean;

/** Watches a run for the point from which threads would pay. */
export function scalingPolicy(isAskedFor: boolean): ScalingPolicy {
  /** The size of the current stretch, and the run's `misses` and `written` when it began. */
  let stretch = { length: 0, entries: 0, misses: 0, written: 0 };
  return ({ entries, format }, misses, written) => {
    // What a script has set up cannot move to another thread.
    if (format === "script") return false;
    for (const { sql } of entries) stretch.length += sql.length;
    stretch.entries += entries.length;
    if (stretch.length < STRETCH) return false;
    const pays =
      misses - stretch.misses > SHARE_NEW * stretch.entries ||
      written - stretch.written > OUTPUT_TO_SQL * stretch.length;
    stretch = { length: 0, entries: 0, misses, written };
    return pays || isAskedFor;
  };
}
