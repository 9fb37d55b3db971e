import { typeKey } from "../../../analysis/access/dependencies.ts";
import { nameOf } from "../../../schema/ddl/context.ts";
import { keyOf } from "../../../schema/ddl/schema.ts";
import { ownerOf } from "../../blocking-dependents.ts";
import { blocked, inUseRule } from "../refusal.ts";

/** `DROP` of a table, view, function, type or sequence fails while anything enforces it that is not dropped first. */
export const dropObjectInUse = inUseRule(
  "drop-object-in-use",
  "dropped",
  ({ statement, context, schema, blockers }) => {
    if (statement.kind !== "drop") return [];
    const names = statement.paths.map((path) => nameOf(path, context));
    return names.flatMap((name, at) => {
      if (statement.what === "type") return blocked(name, blockers.ofKey(typeKey(name)));
      const object = schema.find(keyOf(name));
      if (object === undefined && statement.what !== "sequence") return [];
      const gone = names.slice(0, at + 1).map(keyOf);
      const remaining = blockers.of(name).filter((blocker) => !gone.includes(keyOf(ownerOf(blocker))));
      const key = remaining.find(({ how }) => how === "foreign key");
      return blocked(object?.name ?? name, remaining, key && schema.findTable(keyOf(ownerOf(key))));
    });
  },
);
