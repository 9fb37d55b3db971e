import { enabledTriggers } from "../../written-columns.ts";
import type { Check, Found } from "../check.ts";

/** `UPDATE t SET … OUTPUT inserted.a` fails once `t` has a trigger on UPDATE. */
export const outputWithTrigger: Check<Found & { trigger: string }> = {
  id: "output-with-trigger",
  find({ node, writes }) {
    const outputs = "outputs" in node ? node.outputs : [];
    if (outputs.every(({ into }) => into !== undefined)) return [];
    // The last writes are those of OUTPUT … INTO.
    const own = writes.slice(0, writes.length - outputs.length + 1);
    return own.flatMap(enabledTriggers).map(({ name }) => ({ subject: "", trigger: name }));
  },
  describe: ({ trigger }) => `OUTPUT without INTO is not allowed on a table with a trigger, and it has ${trigger}.`,
};
