import type { Content } from "./bytes.ts";
import { type Decoding, readText } from "./decode.ts";
import { LineSplitter } from "./lines.ts";

async function* linesOf(chunks: AsyncIterable<string>): AsyncGenerator<string[]> {
  const splitter = new LineSplitter();
  for await (const chunk of chunks) yield splitter.split(chunk, false);
  yield splitter.split("", true);
}

/** Reads the non-blank lines of a file that accompanies a log, such as `--rows`, a batch at a time. */
export class SideFile {
  /** How many lines have been handed out. */
  taken = 0;
  private readonly batches: AsyncGenerator<string[]>;
  private ready: string[] = [];

  constructor(content: Content, decoding: Decoding) {
    this.batches = linesOf(readText(content, decoding));
  }

  async take(count: number): Promise<string[]> {
    while (this.ready.length < count) {
      const next = await this.batches.next();
      if (next.done) break;
      this.ready = this.ready.concat(
        next.value.map((line) => line.trim()).filter((line) => line !== "" && line !== "\x1a"),
      );
    }
    const lines = this.ready.splice(0, count);
    this.taken += lines.length;
    return lines;
  }

  /** Reads to the end, and says how many lines the file has. */
  async count(): Promise<number> {
    while ((await this.take(10_000)).length > 0);
    return this.taken;
  }
}
