import { objectKey } from "../../../analysis/paths.ts";
import { findAll } from "../../../grammar/walk.ts";
import { type Check, type Found, schemaCheckedNodes } from "../check.ts";

/** `WITH (INDEX(ix))` needs that index, and `FOR SYSTEM_TIME` needs system versioning. */
export const tableFeatures: Check<Found & { table: string; index?: string }> = {
  id: "table-features",
  onlyIfRanBefore: true,
  survivesErrors: true,
  find: (statement, { catalog }) =>
    findAll(schemaCheckedNodes(statement, catalog), "named").flatMap(({ path, indexHints = [], temporal }) => {
      const { name: table = "", record } = catalog.find(objectKey(path)) ?? {};
      if (record?.kind !== "table") return [];
      const lacked = indexHints.filter(
        ({ key }) => !record.constraints?.some(({ name }) => name?.toLowerCase() === key),
      );
      const indexes = lacked.map(({ key, text }) => ({ subject: `index ${key}`, table, index: text }));
      return temporal && record.history === undefined ? [...indexes, { subject: `history ${table}`, table }] : indexes;
    }),
  describe: ({ table, index }) =>
    index === undefined
      ? `FOR SYSTEM_TIME needs system versioning, which ${table} does not have.`
      : `${table} has no index ${index}, which a hint names.`,
};
