import { parses } from "../../grammar/parse.ts";
import { detach, shorten } from "../../grammar/text.ts";

const COMMA = "[,、，] ?";
const WORD = String.raw`[^\s\d,]{1,24} ?`;
/** `Msg 300, Level 14, State 1` in any of SQL Server's languages. Below level 11 a message is no error. */
const NUMBERED = String.raw`(?:Server: )?(?:(?:Msg|Me[lns]\w+\.?|Mens\.|Nachricht|HResult) |[^\0-~][^\s\d,]{0,24} ?)(?:-?\d+|0x\w+)${COMMA}${WORD}(?:1[1-9]|2[0-5])${COMMA}${WORD}\d`;
const FROM_CLIENT = "[Ss]qlcmd: (?!Warn|Success)|An error occurred while executing batch";
const HEADING = new RegExp(String.raw`^ {0,4}(?:(${NUMBERED})[^\t;|\n]*|(?:${FROM_CLIENT}).*)$`, "gm");
/** A further line of a message, as in `The statement has been terminated.` */
const SENTENCE = /^\p{L}.*[.。]\s*$/u;

/** How much text on either side tells whether a message lies in a comment or a string. */
const WINDOW = 8192;
/** A longer line is no heading, so it need not be held back until it ends. */
const MAX_HEADING_LENGTH = 1024;

/** The quotes that open or close a string. The apostrophe of `server's` is not one. */
const QUOTES = [/"/g, /(?<!\p{L})'|'(?!\p{L})|(?<=\bN)'/gu];
const isOdd = (text: string, quote: RegExp): boolean => (text.match(quote)?.length ?? 0) % 2 === 1;

/** Whether the position between `before` and `after` seems to be inside a comment or string. */
function isEnclosed(before: string, after: string): boolean {
  const isFarIn = before.length >= WINDOW;
  if (/\/\*|\*\//.exec(after)?.[0] === "*/" && (isFarIn || before.includes("/*"))) return true;
  return QUOTES.some((quote) => isOdd(after, quote) && (isFarIn || isOdd(before, quote)));
}

/** How many lines belong to the error message whose heading is the first line. */
function messageLength(lines: readonly string[], awaitsText: boolean): number {
  const end = lines.findIndex(
    (line, at) =>
      at > 0 && (line.search(HEADING) === 0 || !(SENTENCE.test(line) || (awaitsText && at === 1)) || parses(line)),
  );
  return end < 0 ? lines.length : end;
}

/** Blanks the error messages that Management Studio and sqlcmd write among results, so that they spoil no row. */
export class ServerErrorFilter {
  /** The first message, on one line. */
  message: string | undefined;
  /** The end of the text that has been passed on. */
  private before = "";
  private held = "";

  async *filter(chunks: AsyncIterable<string>): AsyncGenerator<string> {
    for await (const chunk of chunks) yield this.push(chunk, false);
    if (this.held !== "") yield this.push("", true);
  }

  private push(chunk: string, last: boolean): string {
    const text = this.held + chunk;
    const lineStart = text.lastIndexOf("\n") + 1;
    let end = last || text.length - lineStart > MAX_HEADING_LENGTH ? text.length : lineStart;
    let passed = "";
    let from = 0;
    for (const { 0: heading, 1: numbered, index } of text.matchAll(HEADING)) {
      if (index === 0 && this.before !== "" && !this.before.endsWith("\n")) continue;
      if (!last && index + WINDOW > text.length) {
        end = Math.min(end, index);
        break;
      }
      passed += text.slice(from, index);
      from = index;
      const after = text.slice(index, index + WINDOW);
      if (isEnclosed((this.before + passed.slice(-WINDOW)).slice(-WINDOW), after)) continue;
      const lines = after.split("\n");
      const message = lines.slice(0, messageLength(lines, numbered !== undefined && !heading.includes(": ")));
      this.message ??= detach(shorten(message.join(" ").trim(), 400));
      passed += "\n".repeat(message.length - 1);
      from += message.join("\n").length;
    }
    end = Math.max(end, from);
    passed += text.slice(from, end);
    this.held = text.slice(end);
    this.before = (this.before + passed.slice(-WINDOW)).slice(-WINDOW);
    return passed;
  }
}
