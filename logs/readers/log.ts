import { Records } from "../captures/records.ts";
import type { LogRun } from "../captures/run.ts";
import type { Content } from "../input/bytes.ts";
import { type Decoding, readText } from "../input/decode.ts";
import { type InputFormat, type Opened, open, SAMPLE_LENGTH, SAMPLE_LINES } from "./detect.ts";
import type { Entry } from "./entry.ts";

export interface Batch {
  /** Whether it is the first of its file. */
  readonly first: boolean;
  readonly format: InputFormat;
  readonly entries: Entry[];
}

function openFile(start: string, run: LogRun, forced: InputFormat | undefined): Opened & { records: Records } {
  const sample = start.slice(0, SAMPLE_LENGTH).split("\n", SAMPLE_LINES).join("\n");
  const records = new Records(run, sample);
  return { ...open(sample, records, forced), records };
}

/** Reads one file of a log, a batch of entries for each chunk. */
export async function* readLog(
  content: Content,
  run: LogRun,
  forced: InputFormat | undefined,
  decoding?: Decoding,
): AsyncGenerator<Batch> {
  let start = "";
  let startLines = 0;
  let first = true;
  let opened: ReturnType<typeof openFile> | undefined;
  for await (let chunk of readText(content, decoding)) {
    if (opened === undefined) {
      if (start === "") chunk = chunk.replace(/^\n+/, "");
      start += chunk;
      startLines += chunk.split("\n").length - 1;
      if (startLines < SAMPLE_LINES && start.length < SAMPLE_LENGTH) continue;
      opened = openFile(start, run, forced);
      chunk = start;
      start = "";
    }
    opened.reader.push(chunk, false);
    yield { first, format: opened.format, entries: run.sink.drain() };
    first = false;
  }
  opened ??= openFile(start, run, forced);
  opened.reader.push(start, true);
  opened.records.finish();
  yield { first, format: opened.format, entries: run.sink.drain() };
}
