import { Records } from "../captures/records.ts";
import type { LogRun } from "../captures/run.ts";
import type { Content } from "../input/bytes.ts";
import { type Decoding, readText } from "../input/decode.ts";
import { type InputFormat, type Opened, open } from "./detect.ts";
import type { Entry } from "./entry.ts";
import { Sampler } from "./sample.ts";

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

/** Reads one file of a log, a batch of entries for each chunk. */
export async function* readLog(
  content: Content,
  run: LogRun,
  forced: InputFormat | undefined,
  decoding?: Decoding,
): AsyncGenerator<Batch> {
  const start = new Sampler();
  let first = true;
  let opened: ReturnType<typeof openFile> | undefined;
  for await (let chunk of readText(content, decoding)) {
    if (opened === undefined) {
      if (!start.push(chunk)) continue;
      opened = openFile(start, run, forced);
      chunk = start.text;
      start.text = "";
    }
    opened.reader.push(chunk, false);
    yield { first, format: opened.format, entries: run.sink.drain() };
    first = false;
  }
  opened ??= openFile(start, run, forced);
  opened.reader.push(start.text, true);
  opened.records.finish();
  yield { first, format: opened.format, entries: run.sink.drain() };
}
