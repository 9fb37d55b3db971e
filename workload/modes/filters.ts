import type { Analysis } from "../../analysis/analysis.ts";
import { didYouMean } from "../../grammar/text.ts";
import { InputError } from "../../metadata/errors.ts";
import { keyIn } from "../../metadata/names.ts";
import type { Job } from "../pipeline/job.ts";
import type { OutputBuffer, Progress } from "../pipeline/output.ts";
import { readEntries } from "../pipeline/read.ts";
import { mapQueries } from "../pipeline/run.ts";
import { isQuestionable } from "../yields.ts";
import { noteReadBack, writeEntry } from "./unmodified.ts";

async function* keepParsed(
  job: Job,
  keeps: (analysis: Analysis, out: OutputBuffer) => boolean,
): AsyncGenerator<Progress> {
  yield* mapQueries(job, {
    answered(entry, analysis, out): void {
      if (keeps(analysis, out)) writeEntry(job, entry, out);
    },
  });
  noteReadBack(job);
}

export const parsable = (job: Job): AsyncGenerator<Progress> => keepParsed(job, () => true);

export async function* singleTable(job: Job): AsyncGenerator<Progress> {
  const { table } = job.request.settings;
  const key = keyIn(table ?? "");
  yield* keepParsed(job, ({ answer: usage, catalog }, out) => {
    out.mark(`answered by ${catalog.name}`);
    const [source] = usage.sources;
    if (source === undefined || usage.sources.length > 1 || usage.hasOtherSources || source.isFunction) return false;
    return table === undefined || source === catalog.find(key);
  });
  const used = job.catalogs.filter(({ name }) => job.marks.has(`answered by ${name}`));
  if (table !== undefined && used.length > 0 && !used.some((catalog) => catalog.find(key) !== undefined)) {
    const names = used.flatMap(({ objects }) => objects.map(({ name }) => name));
    throw new InputError(
      `tbl names ${table}, which is not in ${job.summary.catalogs.join(" or ")}. ${didYouMean(table, names) ?? ""}`.trim(),
    );
  }
}

export async function* yieldErrors(job: Job): AsyncGenerator<Progress> {
  let unknown = 0;
  for await (const entries of readEntries(job)) {
    for (const entry of entries) {
      if (entry.rows === undefined) unknown++;
      if (isQuestionable(entry.rows)) writeEntry(job, entry);
    }
    yield job.flush();
  }
  if (unknown > 0 && unknown === job.summary.entries)
    throw new InputError("ylderr needs row counts: give a log with a rows column, or --rows.");
  if (unknown > 0) job.warn(`Entries with no row count were passed over: ${unknown}.`);
  noteReadBack(job);
}
