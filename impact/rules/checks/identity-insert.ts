import { fullName } from "../../../analysis/access/dependencies.ts";
import { objectKey } from "../../../analysis/paths.ts";
import { lastOf } from "../../../grammar/tree.ts";
import type { Column } from "../../../metadata/catalog.ts";
import { writtenColumns } from "../../written-columns.ts";
import { type Check, type Found, nodeOf } from "../check.ts";

/** An identity may be written only under `SET IDENTITY_INSERT t ON`, and that needs an identity. An earlier entry may have set it. */
export const identityInsert: Check<Found & { name: string }> = {
  id: "identity-insert",
  onlyIfRanBefore: true,
  survivesErrors: true,
  find(statement, context) {
    const node = nodeOf(statement);
    const isIdentity = ({ traits }: Column): boolean => traits.includes("identity");
    if (node?.kind === "option" && node.table !== undefined) {
      context.isIdentityInsertOn = node.words.at(-1)?.key === "on";
      const table = context.catalog.find(objectKey(node.table));
      const isLacking = context.catalog.knowsRoutines && !table?.columns.some(isIdentity);
      return isLacking ? [{ subject: "table", name: table?.name ?? lastOf(node.table).text }] : [];
    }
    // A bulk load has its own switch for identities.
    if (node === undefined || (node.kind === "insert" && node.isBulk)) return [];
    const writes = statement.writes.filter(({ verb }) => verb !== "insert" || !context.isIdentityInsertOn);
    const columns = writes.flatMap(({ fields }) => writtenColumns(fields)).filter(isIdentity);
    return columns.map((column) => ({ subject: "column", name: fullName(column) }));
  },
  describe: ({ subject, name }) =>
    subject === "table"
      ? `${name} has no identity column for IDENTITY_INSERT.`
      : `${name} is an identity, and cannot be written.`,
};
