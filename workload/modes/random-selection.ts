import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";
import { detach, plural } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { readEntries } from "../pipeline/read.ts";
import { noteReadBack, writeEntry } from "./unmodified.ts";

const WRITE_BATCH = 1000;

const sizeOf = (entry: Entry | undefined): number => (entry === undefined ? 0 : 250 + 2 * entry.sql.length);

const keep = (entry: Entry): Entry => ({
  ...entry,
  sql: detach(entry.sql),
  database: entry.database && detach(entry.database),
  time: undefined,
  login: undefined,
  application: undefined,
  host: undefined,
  inner: undefined,
});

/** Reservoir sampling: one pass, and memory for the picked entries only. */
export async function* randomSelection(job: Job): AsyncGenerator<Progress> {
  const {
    select = 0,
    total = Number.POSITIVE_INFINITY,
    seed = Math.floor(Math.random() * 2 ** 31),
  } = job.request.settings;
  const generator = mersenne(seed ^ Math.floor(seed / 2 ** 32));
  const picked: Entry[] = [];
  let seen = 0;
  for await (const entries of readEntries(job)) {
    for (const entry of entries) {
      if (seen === total) break;
      const slot = seen < select ? seen : uniformInt(generator, 0, seen);
      if (slot < select) {
        job.request.hold?.(sizeOf(entry) - sizeOf(picked[slot]));
        picked[slot] = keep(entry);
      }
      seen++;
    }
    yield job.flush();
    // A rows file is checked against the whole log, so only without one can the rest go unread.
    if (seen === total && job.request.sideFiles.rows === undefined) break;
  }
  job.summary.entries = seen;
  if (seen < select)
    job.warn(
      `There ${seen === 1 ? "is" : "are"} only ${plural(seen, "entry", "entries")} to pick from, fewer than the ${select} asked for.`,
    );
  else if (seen < total && Number.isFinite(total))
    job.warn(`The log has only ${plural(seen, "entry", "entries")}, fewer than numtotal.`);
  job.summary.notes.push(`Picked ${picked.length} with --seed ${seed}.`);

  for (const [position, entry] of picked.sort((a, b) => a.index - b.index).entries()) {
    writeEntry(job, entry);
    if (position % WRITE_BATCH === 0) yield job.flush();
  }
  noteReadBack(job);
  yield job.flush();
}
