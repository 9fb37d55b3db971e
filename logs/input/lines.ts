import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { detach } from "../../grammar/text.ts";

/** Room for the longest entry with all its quotes doubled or escaped. */
export const MAX_RECORD_LENGTH = 2 * MAX_ENTRY_LENGTH + 65536;
const TAIL_LENGTH = 1024;

export function breaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Text that is gathered piece by piece. Past the limit it loses its middle: the fields at both ends stay readable. */
export class BoundedText {
  private head = "";
  private tail = "";

  get isEmpty(): boolean {
    return this.head === "";
  }

  add(piece: string): void {
    const room = MAX_RECORD_LENGTH - this.head.length;
    if (piece.length <= room) this.head += piece;
    else {
      this.head += piece.slice(0, room);
      this.tail = detach((this.tail + piece.slice(room)).slice(-TAIL_LENGTH));
    }
  }

  take(): string {
    const text = this.head + this.tail;
    this.head = "";
    this.tail = "";
    return text;
  }
}

export class LineSplitter {
  private readonly partial = new BoundedText();

  /** The lines that a chunk completes. */
  split(chunk: string, last: boolean): string[] {
    const lines = chunk.split("\n");
    const rest = lines.pop() as string;
    if (lines.length > 0) {
      this.partial.add(lines[0] as string);
      lines[0] = this.partial.take();
    }
    this.partial.add(rest);
    if (last && !this.partial.isEmpty) lines.push(this.partial.take());
    return lines;
  }
}
