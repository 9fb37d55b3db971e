import { fstatSync, writeFileSync } from "node:fs";
import { plural } from "../grammar/text.ts";
import { printable, printableLines } from "../workload/printable.ts";
import { borrowBytes, fileError } from "./files.ts";

const QUIET_MS = 500;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

let barShown = false;

export function clearProgress(): void {
  if (barShown) process.stderr.write(CLEAR_LINE);
  barShown = false;
}

type StandardStream = typeof process.stdout | typeof process.stderr;

/** The errors of a pipe whose reader has gone, as after `| head`. */
const CLOSED_PIPE = /^(EPIPE|ECONNRESET|EOF)$/;

const closed = new Set<StandardStream>();

// A failed write is handled where it is made. With no listener, its event would also end the process.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

export const isClosed = (stream: StandardStream): boolean => closed.has(stream);

async function write(stream: StandardStream, data: string | Uint8Array): Promise<void> {
  // Node's own stream for a file takes a short write, as on a full disk, for a whole one.
  if (fstatSync(stream.fd).isFile()) return writeFileSync(stream.fd, data);
  // Waiting for each write keeps the two streams in order where they share a pipe.
  await new Promise<void>((resolve, reject) => stream.write(data, (error) => (error ? reject(error) : resolve())));
}

/**
 * Writes under backpressure. A file or pipe gets the exact bytes; a terminal gets no control characters. Text for a
 * closed pipe is dropped, and any other failure throws.
 */
export async function print(stream: StandardStream, text: string): Promise<void> {
  if (text === "" || closed.has(stream)) return;
  if (stream.isTTY) clearProgress();
  try {
    await write(stream, stream.isTTY ? printableLines(text) : borrowBytes(text));
  } catch (error) {
    if (!CLOSED_PIPE.test((error as NodeJS.ErrnoException).code ?? "")) throw fileError("write the output", error);
    closed.add(stream);
  }
}

export const printWarnings = (warnings: readonly string[]): Promise<void> =>
  print(process.stderr, warnings.map((warning) => `warning: ${printable(warning)}\n`).join(""));

/** A bar on standard error, if that is a terminal and the run takes a while. */
export class ProgressBar {
  bytesRead = 0;
  private readonly totalBytes: number | undefined;
  private readonly started = Date.now();
  private nextDraw = this.started + QUIET_MS;

  constructor(totalBytes: number | undefined) {
    this.totalBytes = totalBytes;
  }

  draw(entries: number): void {
    const now = Date.now();
    if (!process.stderr.isTTY || now < this.nextDraw) return;
    this.nextDraw = now + REDRAW_MS;
    let line = `${plural(entries, "entry", "entries")}, ${(this.bytesRead / 1e6).toFixed(0)} MB`;
    if (this.totalBytes) {
      const share = Math.min(1, this.bytesRead / this.totalBytes);
      const secondsLeft = Math.ceil((((now - this.started) / 1000) * (1 - share)) / share);
      line = `[${"#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-")}] ${Math.floor(share * 100)}%  ${line}, ${secondsLeft} s left`;
    }
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    barShown = true;
  }
}
