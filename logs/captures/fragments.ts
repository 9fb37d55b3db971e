import { parses } from "../../grammar/parse.ts";

const CONTROL = /^\s*(\(@.*?\)\s*)?(else\s+)?(if|while|begin|else)\b/is;
const ENDINGS = ["\nBEGIN END", "\nEND", "\nEND TRY BEGIN CATCH END CATCH", "\nBEGIN END END"];

/** SQL Server records an IF without its body, and a BEGIN without its END. This completes them so they parse. */
export function completeFragment(sql: string): string {
  if (!CONTROL.test(sql.slice(0, 8192)) || parses(sql)) return sql;
  const head = sql.replace(/^\s*else\b/i, "");
  return ["", ...ENDINGS].map((ending) => head + ending).find((whole) => parses(whole)) ?? sql;
}

const HIDDEN_SQL =
  /(?: {2}|\t)(?:,|(?:select|from|where|and|join|inner|left|group by|order by|set|update|insert|delete|exec)\b)/i;

/** Management Studio's grid puts two spaces for a line break, after which a line comment runs to the end. */
export function hasLostLineBreaks(sql: string): boolean {
  const comment = sql.indexOf("--");
  return comment >= 0 && !sql.includes("\n") && HIDDEN_SQL.test(sql.slice(comment));
}
