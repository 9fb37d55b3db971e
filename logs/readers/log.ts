import { parses } from "../../grammar/parse.ts";
import { InputError } from "../../metadata/errors.ts";
import { completeFragment } from "../captures/fragments.ts";
import { Records } from "../captures/records.ts";
import type { LogRun } from "../captures/run.ts";
import type { Content } from "../input/bytes.ts";
import { type Decoding, readText } from "../input/decode.ts";
import { type InputFormat, type Opened, open } from "./detect.ts";
import type { Entry } from "./entry.ts";
import { Sampler } from "./sample.ts";
import { ServerErrorFilter } from "./server-errors.ts";

export interface Batch {
  /** Whether it is the first of its file. */
  readonly first: boolean;
  readonly format: InputFormat;
  readonly entries: Entry[];
}

function openFile(start: Sampler, run: LogRun, forced: InputFormat | undefined): Opened & { records: Records } {
  const records = new Records(run, start.sample);
  return { ...open(start, records, forced), records };
}

async function* readBatches(
  chunks: AsyncIterable<string>,
  run: LogRun,
  forced: InputFormat | undefined,
): AsyncGenerator<Batch> {
  const start = new Sampler();
  let first = true;
  let opened: ReturnType<typeof openFile> | undefined;
  for await (let chunk of chunks) {
    if (opened === undefined) {
      if (!start.push(chunk)) continue;
      opened = openFile(start, run, forced);
      chunk = start.text;
      start.text = "";
    }
    opened.reader(chunk, false);
    yield { first, format: opened.format, entries: run.sink.drain() };
    first = false;
  }
  opened ??= openFile(start, run, forced);
  opened.reader(start.text, true);
  opened.records.finish();
  yield { first, format: opened.format, entries: run.sink.drain() };
}

/** Reads one file of a log, a batch of entries for each chunk. */
export async function* readLog(
  content: Content,
  run: LogRun,
  forced: InputFormat | undefined,
  decoding?: Decoding,
): AsyncGenerator<Batch> {
  const errors = new ServerErrorFilter();
  const quoted = (): string => `The file holds an error message of SQL Server: "${errors.message}"`;
  let hasSql = false;
  try {
    for await (const batch of readBatches(errors.filter(readText(content, decoding)), run, forced)) {
      hasSql ||= batch.entries.some(({ sql }) => /\p{L}/u.test(sql) && parses(completeFragment(sql)));
      yield batch;
    }
    if (errors.message === undefined) return;
    if (!hasSql) throw new InputError("It has no queries. Correct the cause, and export it again.");
    run.warnOfLoss(`${quoted()} The export may have broken off there, so entries may be missing.`);
  } catch (error) {
    // The server's message is the likely cause of whatever else is wrong with the file.
    throw error instanceof InputError && errors.message !== undefined
      ? new InputError(`${quoted()} ${error.message}`)
      : error;
  }
}
