import type { Parsed } from "../../grammar/parse.ts";
import { parseAround, type UnparsedStatement } from "../../grammar/recover.ts";
import { toFault } from "../../grammar/skip.ts";
import { didYouMean, shorten } from "../../grammar/text.ts";
import { headsIn, moduleHeadsIn } from "../../grammar/unparsed-text.ts";
import { InputError } from "../../metadata/errors.ts";
import type { Context } from "./context.ts";

// No CREATE, ALTER or DROP may be lost in silence, so text that does not parse is searched for them.

const HEAD_LENGTH = 4096;

/** Parses what can be parsed of some text, and warns of each definition in the rest. A module there keeps its text. */
export function readStatements(
  sql: string,
  quotedIdentifier: boolean,
  { placeOf, warn, reviewer }: Pick<Context, "placeOf" | "warn" | "reviewer">,
): Parsed[] {
  const report = ({ start, end, fault }: UnparsedStatement): Parsed[] => {
    const place = placeOf(fault.offset);
    if (reviewer !== undefined && fault.code !== "limit")
      throw new InputError(`The change does not parse. ${place}: ${fault.message}`);
    const text = sql.slice(start, end);
    const modules = moduleHeadsIn(text, quotedIdentifier);
    const heads = headsIn(text);
    if (heads.length === 0 && /^\s*select\b[^;]*?\binto\s+(?![#@])/i.test(text)) heads.push("SELECT INTO");
    const [misspelt, verb = ""] = /^(\w+)\s+(?:table|view|function|proc|procedure|trigger)\s+[^\s(]+/i.exec(text) ?? [];
    if (heads.length === 0 && didYouMean(verb, ["create", "alter", "drop"])) heads.push(shorten(misspelt as string));
    const kept = new Set(modules.map((module) => headsIn(module.sql.slice(0, HEAD_LENGTH))[0]));
    // What follows the head of a module is its body.
    for (const head of modules[0]?.sql === text ? heads.slice(0, 1) : heads)
      warn(
        `${place}: ${head} ${kept.has(head) ? "cannot be read, so the names in it are doubtful" : "is left out"}. ${fault.message}`,
      );
    return modules;
  };
  try {
    const { parsed, lost } = parseAround(sql, quotedIdentifier);
    return [parsed, ...lost.flatMap(report)];
  } catch (thrown) {
    return report({ start: 0, end: sql.length, fault: toFault(thrown) });
  }
}
