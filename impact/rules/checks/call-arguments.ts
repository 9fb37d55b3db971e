import { nameKey } from "../../../analysis/access/dependencies.ts";
import { parametersOf } from "../../../analysis/access/module-summary.ts";
import type { BoundStatement } from "../../../analysis/bound.ts";
import { plural } from "../../../grammar/text.ts";
import type { Name } from "../../../grammar/tree.ts";
import { type Catalog, CatalogObject } from "../../../metadata/catalog.ts";
import type { Check, Found } from "../check.ts";

type Mismatch = Found & { module: string } & (
    | { kind: "count"; needed: number; given: number }
    | { kind: "unknown" | "missing" | "not-output"; parameter: string }
  );

function mismatchesOf({ module, args }: BoundStatement["calls"][number], catalog: Catalog): Mismatch[] {
  const parameters = parametersOf(module);
  if (parameters === undefined || ("numbered" in module && module.numbered !== undefined)) return [];
  const about = (key: string): Found & { module: string } => ({
    subject: nameKey(module.name, key),
    module: module.name,
  });
  const mismatch = (kind: "unknown" | "missing" | "not-output", { key, text }: Name): Mismatch[] => [
    { ...about(`${kind} ${key}`), kind, parameter: text },
  ];
  const [needed, given] = [parameters.length, args.length];
  if (module instanceof CatalogObject ? given !== needed : given > needed && args.every(({ name }) => !name))
    return [{ ...about("count"), kind: "count", needed, given }];
  const taken = args.map(({ name }, at) =>
    name ? parameters.find((own) => own.name.key === name.key) : parameters[at],
  );
  // A table parameter that is left out is empty.
  const missing = parameters.filter(
    (own) => !own.value && !taken.includes(own) && !catalog.findType(own.type ?? "")?.columns,
  );
  return [
    ...args.flatMap(({ name }, at) => (name && !taken[at] ? mismatch("unknown", name) : [])),
    ...missing.flatMap(({ name }) => mismatch("missing", name)),
    ...taken.flatMap((own, at) => (own && args[at]?.output && !own.output ? mismatch("not-output", own.name) : [])),
  ];
}

/** A call must fit the parameters of its procedure or function: their number, their names, and OUTPUT. */
export const callArguments: Check<Mismatch> = {
  id: "call-arguments",
  find: ({ calls }, { catalog }) => calls.flatMap((call) => mismatchesOf(call, catalog)),
  describe(found) {
    const { module, kind } = found;
    if (kind === "count") return `${module} takes ${plural(found.needed, "argument")}, but is given ${found.given}.`;
    if (kind === "not-output") return `${found.parameter} of ${module} is not an OUTPUT parameter.`;
    return `${module} ${kind === "unknown" ? "has no parameter" : "needs a value for"} ${found.parameter}.`;
  },
};
