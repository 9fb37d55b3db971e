import { shorten } from "../../grammar/text.ts";
import { InputError } from "../../metadata/errors.ts";

export interface Timing {
  readonly cpu: number;
  readonly elapsed: number;
}

// Accented letters match anything, because consoles write them in many code pages.
const EXECUTION =
  /Execution Times|Tiempos? de ejecuci|Temp[oi] di esecuzione|Ausf.{1,2}hrungszeit|Temps d.{1,3}ex.{1,2}cution|Время работы/i;
const COMPILATION = /parse and compile|compilaci|compilazione|Kompilier|de compilation|компиляции/i;
const HEADINGS = new RegExp(`${EXECUTION.source}|${COMPILATION.source}`, "gi");
const MILLISECONDS = String.raw`=\s*(\d{1,3}(?:[,.\s']\d{3}){1,4}|\d{1,15})\s*(?:ms|мс)`;
const TIMES = new RegExp(`${MILLISECONDS}[^=]{0,60}${MILLISECONDS}`, "giu");

export const TIMING_LANGUAGES = "English, Spanish, Italian, German, French or Russian";

/** How far a heading may be from the end of its line, or from its times. */
const HEADING_WINDOW = 200;
/** Room for a heading and times that the next chunk finishes. */
const HELD_LENGTH = 1000;

type Heading = "execution" | "compilation";

/** The last heading in some text. */
function headingIn(text: string): Heading | undefined {
  const end = text.trimEnd().slice(-HEADING_WINDOW);
  if (!/SQL.Server/i.test(end)) return undefined;
  const last = [...end.matchAll(HEADINGS)].at(-1)?.[0];
  return last === undefined ? undefined : COMPILATION.test(last) ? "compilation" : "execution";
}

/** Undoes the escapes of messages that a program printed as a list or as JSON. */
function unescaped(text: string): string {
  return text.replace(/\\([nrt]|u[\da-f]{4}|x[\da-f]{2})/gi, (_, code: string) =>
    code.length === 1 ? " " : String.fromCharCode(Number.parseInt(code.slice(1), 16)),
  );
}

/** Finds the "Execution Times" blocks in the output of SET STATISTICS TIME. A line may hold any number of them. */
export class TimingReader {
  private heading: Heading | undefined;
  private line = 1;
  private held = "";

  /** The blocks that a chunk completes. */
  push(chunk: string): Timing[] {
    const timings: Timing[] = [];
    for (const [at, piece] of chunk.split("\n").entries()) {
      if (at > 0) {
        this.noteHeading(this.held);
        this.held = "";
        this.line++;
      }
      const text = unescaped(this.held + piece);
      let start = 0;
      for (const times of text.matchAll(TIMES)) {
        this.noteHeading(text.slice(start, times.index));
        const timing = this.read(times, text);
        if (timing !== undefined) timings.push(timing);
        start = times.index + times[0].length;
      }
      // Trim trailing spaces first, or they could push a heading out of the text that is held.
      this.held = text.slice(start, text.trimEnd().length + 1).slice(-HELD_LENGTH);
    }
    return timings;
  }

  finish(): void {
    this.noteHeading(this.held);
    this.requireTimes();
  }

  private noteHeading(text: string): void {
    const heading = headingIn(text);
    if (heading === undefined) return;
    this.requireTimes();
    this.heading = heading;
  }

  private read(times: RegExpExecArray, text: string): Timing | undefined {
    const { heading } = this;
    this.heading = undefined;
    if (heading === undefined) {
      throw new InputError(
        `Line ${this.line} has times, but no heading above it in ${TIMING_LANGUAGES}: "${shorten(text.trim())}".`,
      );
    }
    const [cpu = 0, elapsed = 0] = times.slice(1).map((digits) => Number(digits.replace(/\D/g, "")));
    return heading === "execution" ? { cpu, elapsed } : undefined;
  }

  /** A block without its times would shift every later entry. */
  private requireTimes(): void {
    if (this.heading === "execution")
      throw new InputError(`An "Execution Times" block that ends at line ${this.line} has no readable times.`);
  }
}
