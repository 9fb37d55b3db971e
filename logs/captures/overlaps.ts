import type { Event } from "./event.ts";

const CAPACITY = 50_000;
const MAX_EDGES = 10_000;
const HASHED_LENGTH = 200;

const SAVED_TWICE =
  "Two files or saves of the capture overlap in time and hold an identical event, so what they share counts twice.";
const JOINED_TWICE =
  "A row of Query Store comes again with the same runtime_stats_id, as a join or a second export repeats it, so it counts more than once.";

/** A hash of 52 bits, so that two different events are very unlikely to collide. */
function fingerprint(id: string, { name, session, login, database, executions, elapsed, sql }: Event): number {
  const text = `${id} ${name} ${session} ${login} ${database} ${executions} ${elapsed} ${sql.length} ${sql.slice(0, HASHED_LENGTH)}`;
  let low = 0x811c9dc5;
  let high = 0;
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ low, 0x5bd1e995);
  }
  return (high >>> 12) * 2 ** 32 + ((low ^ high) >>> 0);
}

/** Warns of duplicate records. It remembers a sample of all, and the first and last of each file or ring buffer. */
export class Overlaps {
  /** For each sampled fingerprint, the number of the file or ring buffer in which it was first seen. */
  private readonly sample = new Map<number, number>();
  private readonly edges = new Set<number>();
  /** One fingerprint in `step` is sampled. */
  private step = 1;
  private save = 0;
  private first: number | undefined;
  private last: number | undefined;
  private readonly warn: (warning: string) => void;

  constructor(warn: (warning: string) => void) {
    this.warn = warn;
  }

  /** Begins a file, or a ring buffer within one. */
  nextSave(): void {
    for (const edge of [this.first, this.last])
      if (edge !== undefined && this.edges.size < MAX_EDGES) this.edges.add(edge);
    this.first = undefined;
    this.last = undefined;
    this.save++;
  }

  /** `id` is the row's unique key, if any. Within one file only ids show a duplicate, as two events may be alike. */
  add(event: Event, id: string | undefined): void {
    const mark = id ?? event.time;
    if (mark === undefined) return;
    const print = fingerprint(mark, event);
    const seenIn = this.sample.get(print);
    if (
      this.edges.has(print) ||
      (id === undefined ? (seenIn ?? this.save) !== this.save : seenIn !== undefined || print === this.last)
    )
      this.warn(id === undefined ? SAVED_TWICE : JOINED_TWICE);
    this.first ??= print;
    this.last = print;
    if (seenIn === undefined && print % this.step === 0) this.sample.set(print, this.save);
    if (this.sample.size <= CAPACITY) return;
    this.step *= 2;
    for (const kept of this.sample.keys()) if (kept % this.step !== 0) this.sample.delete(kept);
  }
}
