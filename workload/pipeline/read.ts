import { LogRun } from "../../logs/captures/run.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import { type Batch, readLog } from "../../logs/readers/log.ts";
import { RowsFile } from "../../logs/readers/rows-file.ts";
import type { Job } from "./job.ts";

/** A batch with what the reader found on the way to it, so that the reader can be ahead of the other stages. */
export interface ReadBatch extends Batch {
  readonly warnings: readonly string[];
  /** SQL that ran and is in no entry. */
  readonly unseen: readonly string[];
}

/** The first stage: a job's files to batches of entries. The last batch is empty, and has the warnings about the whole log. */
export async function* readBatches(job: Job): AsyncGenerator<ReadBatch> {
  const { summary } = job;
  const { settings, catalog, sideFiles } = job.request;
  const warnings: string[] = [];
  const unseen: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const withFindings = (batch: Batch): ReadBatch => ({
    ...batch,
    warnings: warnings.splice(0),
    unseen: unseen.splice(0),
  });
  const { readings, notes } = summary;
  const run = new LogRun({ readings, notes, warn, unseen: (text) => unseen.push(text) }, settings);
  const rowsFile = sideFiles.rows === undefined ? undefined : new RowsFile(sideFiles.rows, job.decoding("rows", warn));
  for (const [log, decoding] of job.logs(warn)) {
    for await (const batch of readLog(log, run, settings.inputFormat, decoding)) {
      if (!summary.formats.includes(batch.format)) summary.formats.push(batch.format);
      summary.entries += batch.entries.length;
      // Once the row counts run out, entries are only counted, for the error that follows.
      if (rowsFile === undefined || (await rowsFile.fill(batch.entries))) yield withFindings(batch);
    }
  }
  job.otherDatabases = run.databases.dropped;
  run.finish(catalog !== undefined && !catalog.bundled);
  await rowsFile?.finish(summary.entries);
  yield withFindings({ first: false, format: "lines", entries: [] });
}

/** The entries alone, for a mode that does not analyse them. */
export async function* readEntries(job: Job): AsyncGenerator<Entry[]> {
  for await (const { entries, warnings } of readBatches(job)) {
    for (const warning of warnings) job.warn(warning);
    yield entries;
  }
}
