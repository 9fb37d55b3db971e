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
const MILLISECONDS = String.raw`=\s*(\d{1,3}(?:[,.\s']\d{3}){1,4}|\d{1,15})\s*(?:ms|мс)`;
const TIMES = new RegExp(`${MILLISECONDS}[^=]{0,60}${MILLISECONDS}`, "iu");

export const TIMING_LANGUAGES = "English, Spanish, Italian, German, French or Russian";

/** Finds the "Execution Times" blocks in the output of SET STATISTICS TIME. */
export class TimingReader {
  private heading: "execution" | "compilation" | undefined;
  private line = 0;

  read(text: string): Timing | undefined {
    this.line++;
    if (/SQL.Server/i.test(text) && text.length < 500) {
      const heading = COMPILATION.test(text) ? "compilation" : EXECUTION.test(text) ? "execution" : undefined;
      if (heading !== undefined) {
        this.finish();
        this.heading = heading;
      }
    }
    const times = TIMES.exec(text);
    if (times === null) return undefined;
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
  finish(): void {
    if (this.heading === "execution")
      throw new InputError(`An "Execution Times" block that ends at line ${this.line} has no readable times.`);
  }
}
