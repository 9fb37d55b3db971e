import { createReadStream } from "node:fs";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";
import { fold } from "../../grammar/one-line.ts";
import { parseLog } from "../../workload/library/logs.ts";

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

const lines = (texts) => `${texts.join("\n")}\n`;
const xmlText = (sql) => sql.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

const event = (sql, index) =>
  `<event name="sql_batch_completed" package="sqlserver" timestamp="${new Date(1.7e12 + index).toISOString()}">` +
  `<data name="duration"><value>${index % 9000}</value></data>` +
  `<data name="batch_text"><value>${xmlText(sql)}</value></data>` +
  `<action name="session_id" package="sqlserver"><value>${51 + (index % 20)}</value></action></event>`;

/** The ways to write the same queries as a file. */
export const FORMS = {
  lines,
  sp_executesql: (queries) =>
    lines(queries.map((sql, index) => `exec sp_executesql N'${sql.replaceAll("'", "''")}',N'@p0 int',@p0=${index}`)),
  script: (queries) => lines(queries.map((sql) => `${sql}\nGO`)),
  "Extended Events": (queries) => lines(["<events>", ...queries.map(event), "</events>"]),
};
