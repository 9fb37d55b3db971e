import { createReadStream } from "node:fs";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";
import { fold } from "../../grammar/fold.ts";
import { parseLog } from "../../workload/library.ts";

export async function statementsOf(path) {
  const statements = [];
  for await (const { sql } of parseLog(createReadStream(path))) statements.push(fold(sql, false));
  return statements.filter((sql) => sql.trim() !== "");
}

/** Gives each number a new value and length, and each compared string new text. ORDER BY positions stay. */
function varied(sql, random) {
  const [head, ...ordered] = sql.split(/(?=order\s+by)/i);
  const vary = (match) =>
    match.startsWith("'")
      ? match
      : match.startsWith("=")
        ? `= 'v${random(9999)}'`
        : match.replace(/\d+/g, () => random(999));
  return head.replace(/(= *)?'[^']*'|(?<![\w.])\d+(\.\d+)?(?![\w.])/g, vary) + ordered.join("");
}

/** Puts a column with a name of its own into the outermost select list, or every one where branches must match. */
function renewed(sql, index) {
  const select = new RegExp(
    String.raw`\bselect\s+(distinct\s+)?(top\s*\(?\d+\)?\s*(percent\s+)?)?`,
    /\b(union|except|intersect)\b/i.test(sql) ? "gi" : "i",
  );
  return sql.replace(select, `$& 0 as n${index}, `);
}

export const KINDS = {
  "all shapes new": (sql, random, index) => renewed(varied(sql, random), index),
  "repeated shapes": varied,
};

export function makeLog(statements, kind, count) {
  const generator = mersenne(2005);
  const random = (most) => uniformInt(generator, 1, most);
  return Array.from({ length: count }, (_, index) =>
    KINDS[kind](statements[random(statements.length) - 1], random, index),
  );
}
