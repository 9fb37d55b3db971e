import { parse, parses } from "../../grammar/parse.ts";
import { firstSelect } from "../../grammar/tree.ts";
import { stringArgument, type TracedCall } from "./traced-call.ts";

const UPDATE = 1;
const DELETE = 2;
const INSERT = 4;

export const writesThroughCursor = ({ args }: TracedCall): boolean =>
  !/^(\d+|0x[\da-f]+)$/i.test(args[1]?.value ?? "") || (Number(args[1]?.value) & (UPDATE | DELETE | INSERT)) !== 0;

/** The table of a cursor that reads only one. */
function onlyTable(query: string | undefined): string | undefined {
  const [statement] = query !== undefined && parses(query) ? parse(query, true).statements : [];
  const [source, ...others] = statement?.kind === "query" ? firstSelect(statement.query).from : [];
  if (source === undefined || others.length > 0 || !("path" in source)) return undefined;
  return query?.slice(source.path[0]?.start, source.path.at(-1)?.end);
}

/** Rewrites a call of `sp_cursor` as UPDATE, DELETE or INSERT, if its table and columns are known. */
export function cursorWrite({ args }: TracedCall, query: string | undefined): string | undefined {
  const operation = Number(args[1]?.value);
  const named = stringArgument(args[3]);
  const table = named || onlyTable(query);
  const values = args.slice(named === undefined && args[3]?.name !== undefined ? 3 : 4);
  if (table === undefined || Number.isNaN(operation)) return undefined;
  if (operation & DELETE) return `DELETE FROM ${table} WHERE CURRENT OF api_cursor`;
  if (values.length === 0 || values.some(({ name }) => name === undefined)) return undefined;
  const columns = values.map(({ name = "" }) =>
    name.startsWith("@[") ? name.slice(1) : `[${name.slice(1).replaceAll("]", "]]")}]`,
  );
  return operation & UPDATE
    ? `UPDATE ${table} SET ${values.map(({ value }, at) => `${columns[at]} = ${value}`).join(", ")} WHERE CURRENT OF api_cursor`
    : `INSERT INTO ${table} (${columns.join(", ")}) VALUES (${values.map(({ value }) => value).join(", ")})`;
}
