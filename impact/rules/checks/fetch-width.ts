import { plural } from "../../../grammar/text.ts";
import { type Check, type Found, nodeOf } from "../check.ts";

/** `FETCH c INTO @a, @b` must have as many variables as its cursor has columns. */
export const fetchWidth: Check<Found & { cursor: string; width: number; count: number }> = {
  id: "fetch-width",
  survivesErrors: true,
  find(statement, { cursors }) {
    const [node, { rows }] = [nodeOf(statement), statement];
    if (node?.kind === "cursor") cursors.set(node.name.key, rows?.open ? undefined : rows?.columns.length);
    if (node?.kind !== "fetch" || node.into.length === 0) return [];
    const [count, width = count] = [node.into.length, cursors.get(node.cursor.key)];
    return width === count ? [] : [{ subject: `${width - count}`, cursor: node.cursor.text, width, count }];
  },
  describe: ({ cursor, width, count }) =>
    `The cursor ${cursor} has ${plural(width, "column")}, but FETCH has ${plural(count, "variable")}.`,
};
