// The placeholders that deployment tools fill in: sqlcmd's $(name), Flyway's ${name}, DbUp's $name$ and DNN's {name}.

import { Scanner } from "../../grammar/scanner.ts";
import { End, QuotedName } from "../../grammar/tokens.ts";

/** Values for placeholders, by name. */
export type Variables = Readonly<Record<string, string>>;

/** `$name$` is not here, as it is a legal name. */
const PLACEHOLDER = /\$\([\w-]+\)|\$\{[\w:.-]+\}|\{\{ *[\w.]+ *\}\}|\{[a-z_]\w*\}/gi;
const BARE_NAME = new RegExp(String.raw`(?:\w*(?:${PLACEHOLDER.source}))+\w*`, "iy");

/** Whether text holds what may be a placeholder that got no value, and so may stand for anything. */
export const holdsPlaceholder = (text: string): boolean => text.search(PLACEHOLDER) >= 0 || /\$\w+\$/.test(text);

/** Fills in every spelling but `$(name)`, which is left to `Sqlcmd` because `:setvar` can change it. */
export function fillPlaceholders(text: string, variables: Variables): string {
  const values = new Map(Object.entries(variables).map(([name, value]) => [name.toLowerCase(), value]));
  if (values.size === 0) return text;
  const name = `(${[...values.keys()].map((key) => key.replace(/\W/g, "\\$&")).join("|")})`;
  const spellings = new RegExp(String.raw`\$\{${name}\}|\$${name}\$|\{\{ *${name} *\}\}|\{${name}\}`, "gi");
  return text.replace(
    spellings,
    (whole, ...names: (string | undefined)[]) => values.get(names.find(Boolean)?.toLowerCase() ?? "") ?? whole,
  );
}

/**
 * Puts each bare name that holds a placeholder in brackets, so that it parses as one name. `found` hears of each
 * placeholder outside strings and comments.
 */
export function bracketPlaceholders(text: string, found: (placeholder: string, offset: number) => void): string {
  if (text.search(PLACEHOLDER) < 0) return text;
  const scanner = new Scanner(text, true);
  let result = "";
  let from = 0;
  for (let token = scanner.next(); token.tokenType !== End; token = scanner.next()) {
    BARE_NAME.lastIndex = token.start;
    const bare = token.start < from ? undefined : BARE_NAME.exec(text)?.[0];
    const name = bare ?? (token.tokenType === QuotedName ? token.text : "");
    for (const placeholder of name.match(PLACEHOLDER) ?? []) found(placeholder, token.start);
    if (bare === undefined) continue;
    // In DNN's `{owner}[{prefix}Users]`, both parts make one name.
    const joinsNext = text[token.start + bare.length] === "[";
    result += `${text.slice(from, token.start)}[${bare}${joinsNext ? "" : "]"}`;
    from = token.start + bare.length + Number(joinsNext);
  }
  return result + text.slice(from);
}
