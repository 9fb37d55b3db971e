import { objectKey } from "../../../analysis/paths.ts";
import { findAll } from "../../../grammar/walk.ts";
import { type Check, type Found, schemaCheckedNodes } from "../check.ts";

/** `NEXT VALUE FOR s` needs its sequence. A catalog lists none, but it says what became of one that is gone. */
export const missingSequence: Check<Found & { fate: string }> = {
  id: "missing-sequence",
  survivesErrors: true,
  find: (statement, { catalog }) =>
    findAll(schemaCheckedNodes(statement, catalog), "method").flatMap(({ sequence }) => {
      const fate = sequence && catalog.whyMissing(objectKey(sequence));
      return sequence && fate ? { subject: objectKey(sequence), fate } : [];
    }),
  describe: ({ fate }) => fate,
};
