import { isBlank } from "../../grammar/characters.ts";
import { fold } from "../../grammar/one-line.ts";
import { Fault } from "../../grammar/skip.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import { BUNDLED } from "../../metadata/releases.ts";
import type { Job } from "../pipeline/job.ts";
import type { OutputBuffer } from "../pipeline/output.ts";

export function oneLine(job: Job, { sql }: Entry): string {
  const { settings, catalog } = job.request;
  return fold(sql, settings.quotedIdentifier ?? (catalog !== undefined && !catalog.bundled));
}

/** Writes an entry as it came, on one line, to the result file. */
export function writeEntry(job: Job, entry: Entry, out: OutputBuffer = job): void {
  const line = oneLine(job, entry);
  // A broken or blank line would not read back as this entry, and would shift the yields.
  const fault =
    entry.fault ?? (isBlank(line) ? new Fault("not-a-query", "The entry holds no statement.", 0) : undefined);
  if (fault !== undefined) {
    out.skip(entry, fault);
    return;
  }
  out.write("result", `${line}\n`);
  out.writeYield(entry);
  if (entry.database !== undefined) out.mark(`read back with ${job.request.catalog?.name ?? job.releaseFor(entry)}`);
}

/** Entries lose their database names when they are written, so the summary says which catalog they need. */
export function noteReadBack({ request, marks, summary }: Job): void {
  const names = (request.catalog ? [request.catalog.name] : BUNDLED).filter((name) =>
    marks.has(`read back with ${name}`),
  );
  const flags = names.sort().map((name) => `--catalog ${name}`);
  if (flags.length > 0)
    summary.notes.push(
      `The output has no dbname: read it back with ${flags.join(" or ")}${flags.length > 1 ? ". It mixes entries of each" : ""}.`,
    );
}
