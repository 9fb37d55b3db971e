import { blocked, inUseRule } from "../refusal.ts";

/** `ALTER SCHEMA … TRANSFER` fails while a schema-bound module uses the object. */
export const transferInUse = inUseRule("transfer-in-use", "moved", ({ statement, object, blockers }) => {
  if (statement.kind !== "transfer" || object === undefined) return [];
  const modules = blockers.of(object.name).filter(({ kind }) => kind === "schema-bound");
  return blocked(object.name, modules);
});
