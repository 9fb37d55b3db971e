import { blocked, inUseRule } from "../refusal.ts";

/** `ALTER VIEW` and `ALTER FUNCTION` fail while a constraint, computed column or schema-bound module uses the module. */
export const alterModuleInUse = inUseRule("alter-module-in-use", "altered", ({ statement, object, blockers }) => {
  const alters =
    (statement.kind === "create-view" || statement.kind === "create-function") && statement.verb !== "create";
  return alters && object !== undefined ? blocked(object.name, blockers.of(object.name)) : [];
});
