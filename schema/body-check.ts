import { moduleSummaryOf, modulesOf } from "../analysis/access/module-summary.ts";
import { sentenceOf } from "../analysis/diagnostics.ts";
import { plural } from "../grammar/text.ts";
import type { Catalog } from "../metadata/catalog.ts";

/** What only the scripts know of their procedures and triggers. */
export interface Origins {
  /** The file and line of each, by name. */
  readonly places: ReadonlyMap<string, string>;
  /** The names that the scripts give their own database, in lower case. */
  readonly databases: ReadonlySet<string>;
}

export function otherDatabases(subject: string, named: Iterable<string>, own: Origins["databases"]): string[] {
  const others = [...named].filter((name) => name !== "" && name !== "$(DatabaseName)" && !own.has(name.toLowerCase()));
  return others.length === 0
    ? []
    : [`${subject} names the database ${others.join(", ")}. Its objects are taken for this one's.`];
}

/**
 * Binds every body of a catalog. The warnings are about procedures and triggers, which an import leaves unbound, as the
 * modes that answer queries have no use for them.
 */
export function checkBodies(
  catalog: Catalog,
  { places, databases }: Origins,
): { warnings: string[]; bodies: number; note: string } {
  const modules = modulesOf(catalog);
  const whole = modules.filter((module) => moduleSummaryOf(module, catalog).effects.warnings.length === 0);
  const warnings = catalog.routines.flatMap((routine) => {
    const summary = moduleSummaryOf(routine, catalog);
    const gaps = summary.effects.warnings.slice(0, 3).map(sentenceOf).join(" ");
    const subject = `${places.get(routine.name) ?? catalog.name}: the ${routine.kind} ${routine.name}`;
    return [
      ...(gaps === "" ? [] : [`${subject} is read only in part. ${gaps}`]),
      ...otherDatabases(subject, summary.databases, databases),
    ];
  });
  return {
    warnings,
    bodies: modules.length,
    note: `${whole.length.toLocaleString("en")} of ${plural(modules.length, "body", "bodies")} bound whole.`,
  };
}
