import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

const YOUNG_GENERATION_BYTES = 16 * 1024 * 1024;

let tuned = false;
let capped = false;

/**
 * Keeps a long run's memory level. Left alone on a large machine, V8 grows the young generation to 128 MB and lets
 * the old one reach four times what is alive, for no gain in speed. Sizes cannot be set after start-up, but rates can.
 */
export function limitHeapGrowth(): void {
  if (!tuned) {
    // The first shapes are all kept, from which V8 would conclude that all later ones belong in the old generation.
    setFlagsFromString("--no-allocation-site-pretenuring");
    // Few objects survive, so the collector's helper threads cost more than they save, most of all when every core is busy.
    setFlagsFromString("--no-parallel-scavenge");
    tuned = true;
  }
  if (capped) return;
  const young = getHeapSpaceStatistics().find((space) => space.space_name === "new_space");
  if (young === undefined || young.space_size < YOUNG_GENERATION_BYTES) return;
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=80");
  // With no growth, a worker thread would stay at 1 MB, and collect eight times as often.
  setFlagsFromString("--min-semi-space-size=4");
  capped = true;
}
