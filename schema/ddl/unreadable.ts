import { moduleHeadsIn } from "../../grammar/module-head.ts";
import type { Parsed } from "../../grammar/parse.ts";
import { parseAround, type UnparsedStatement } from "../../grammar/recover.ts";
import { Scanner } from "../../grammar/scanner.ts";
import { toFault } from "../../grammar/skip.ts";
import { didYouMean, shorten } from "../../grammar/text.ts";
import { End, K, StringLiteral, type Token } from "../../grammar/tokens.ts";
import { InputError } from "../../metadata/errors.ts";
import type { Context } from "./context.ts";

// Nothing that makes or changes an object is passed over in silence, so text that cannot be applied is searched for such.

const DEFINED = /^(table|view|function|proc|procedure|trigger|synonym|type|aggregate|index|schema)$/;
const HEAD_LENGTH = 4096;
const QUALIFIER = /^(or|alter|replace|external|unique|clustered|nonclustered|columnstore)$/;

/** The heads, such as `CREATE VIEW v`, of the definitions in some text and in its strings. */
export function headsIn(sql: string): string[] {
  const scanner = new Scanner(sql, true);
  const heads: string[] = [];
  let verb: Token | undefined;
  for (let token = scanner.next(); token.tokenType !== End; token = scanner.next()) {
    const { tokenType, key, text } = token;
    if (verb !== undefined && QUALIFIER.test(key)) continue;
    if (verb !== undefined && DEFINED.test(key)) {
      const name =
        /^\s*(?:if\s+exists\s+)?((?:\[[^\]]*\]|"[^"]*"|[^\s(;])*)/i.exec(sql.slice(token.end, token.end + 400))?.[1] ??
        "";
      if (!/^\[?#/.test(name))
        heads.push(`${verb.key.toUpperCase()} ${key.toUpperCase()} ${shorten(name, 100)}`.trim());
    } else if (key === "sp_rename") heads.push(key);
    else if (tokenType === StringLiteral && /\b(create|alter|drop)\s/i.test(text)) heads.push(...headsIn(text));
    verb = tokenType === K.CREATE || tokenType === K.ALTER || tokenType === K.DROP ? token : undefined;
  }
  return heads;
}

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
