import { parseType } from "../../../metadata/sql-type.ts";
import { type Check, nodeOf } from "../check.ts";

/** `DECLARE @t OrderLines` needs its type. */
export const missingType: Check = {
  id: "missing-type",
  onlyIfRanBefore: true,
  survivesErrors: true,
  find: (statement, { catalog }) =>
    (catalog.knowsRoutines ? [nodeOf(statement)] : [])
      .flatMap((node) => (node?.kind === "declare" ? node.variables.flatMap(({ type }) => type ?? []) : []))
      .filter((type) => type !== "cursor" && !parseType(type).isBuiltIn && catalog.findType(type) === undefined)
      .map((subject) => ({ subject })),
  describe: ({ subject }) => `There is no type ${subject}.`,
};
