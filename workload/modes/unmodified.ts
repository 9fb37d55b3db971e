import { isBlank } from "../../grammar/characters.ts";
import { fold } from "../../grammar/fold.ts";
import { Fault } from "../../grammar/skip.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Job } from "../job.ts";

export function oneLine(job: Job, { sql }: Entry): string {
  const { settings, catalog } = job.request;
  return fold(sql, settings.quotedIdentifier ?? (catalog !== undefined && !catalog.bundled));
}

/** Writes entries as they came, each on one line, to the result file. */
export class EntryWriter {
  private readonly job: Job;
  private readonly catalogs = new Set<string>();

  constructor(job: Job) {
    this.job = job;
  }

  write(entry: Entry): void {
    const { job } = this;
    const line = oneLine(job, entry);
    // A broken or blank line would not read back as this entry, and would shift the yields.
    const fault =
      entry.fault ?? (isBlank(line) ? new Fault("not-a-query", "The entry holds no statement.", 0) : undefined);
    if (fault !== undefined) {
      job.skip(entry, fault);
      return;
    }
    job.write("result", `${line}\n`);
    job.writeYield(entry);
    if (entry.database !== undefined) this.catalogs.add(job.request.catalog?.name ?? job.releaseFor(entry));
  }

  finish(): void {
    if (this.catalogs.size === 0) return;
    const flags = [...this.catalogs]
      .sort()
      .map((name) => `--catalog ${name}`)
      .join(" or ");
    this.job.summary.notes.push(
      `The output has no dbname: read it back with ${flags}${this.catalogs.size > 1 ? ". It mixes entries of each" : ""}.`,
    );
  }
}
