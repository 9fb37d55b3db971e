import { plural, shorten } from "../../grammar/text.ts";
import { asLines } from "../printable.ts";
import { textTable } from "../text-table.ts";
import type { Affected, Coverage, Doubt, Impact, Who, WhoTemplate } from "./documents.ts";

const WIDTH = 160;

/** A heading with a count, and then the items. An empty list has no section. */
const section = <Item>(title: string, items: readonly Item[], textOf: (item: Item) => string): string =>
  items.length === 0 ? "" : `\n${title} (${plural(items.length, "", "").trim()})\n${items.map(textOf).join("")}`;

const item = (head: string, ...details: string[]): string =>
  asLines([shorten(head, WIDTH)], "  ") + asLines(details, "      ");

const counted = (executions: number, template: string): string => `${plural(executions, "×", "×")} ${template}`;

const doubtfulItem = ({ template, module, executions, reason }: Doubt): string =>
  item(template === null ? (module ?? "") : counted(executions, template), reason);

export function coverageText(
  { executions, skipped, harmless = 0, incomplete }: Coverage,
  notes: readonly string[],
): string {
  const unseen = [
    harmless > 0 ? `${plural(harmless, "touches", "touch")} no table` : [],
    skipped > harmless ? `${plural(skipped - harmless, "was", "were")} skipped` : [],
    incomplete > 0 ? `${plural(incomplete, "was", "were")} seen only in part` : [],
  ].flat();
  const basis =
    executions === 0
      ? "The log is empty, so this rests on the schema alone."
      : `This rests on ${plural(executions, "execution")}${unseen.length > 0 ? `, of which ${unseen.join(" and ")}` : ""}.`;
  return `\n${asLines([basis, ...notes])}`;
}

const ROLES = { S: "returns", W: "uses", F: "reads through a function" };

function templateItem({ template, executions, role, writes, via, logins, applications, last }: WhoTemplate): string {
  const does = [...(role === null ? [] : [ROLES[role]]), ...writes.map((verb) => `${verb}s`)].join(", ") || "calls";
  const who = [
    logins.length > 0 ? `by ${logins.join(", ")}` : [],
    applications.length > 0 ? `from ${applications.join(", ")}` : [],
    last === null ? [] : `last at ${last}`,
  ].flat();
  return item(
    counted(executions, template),
    via.length > 0 ? `${does}, via ${via.join(" > ")}` : does,
    ...(who.length > 0 ? [who.join("; ")] : []),
  );
}

export function whoText({ of, templates, dependents, doubtful, coverage, notes }: Who): string {
  const executions = templates.reduce((sum, template) => sum + template.executions, 0);
  const usage =
    templates.length === 0
      ? "no entry of the log is seen to reach it"
      : `${plural(executions, "execution")} of ${plural(templates.length, "template")}`;
  const dependentRows = dependents.map(({ name, kind }) => [name, kind]);
  const dependentLines = textTable(["", ""], dependentRows).split("\n").slice(1, -1);
  return [
    asLines([`${of}: ${usage}; ${plural(dependents.length, "dependent")}; ${doubtful.length} doubtful.`]),
    section("Templates", templates, templateItem),
    section("Needed by", dependentLines, (line) => `  ${line}\n`),
    section("Doubtful", doubtful, doubtfulItem),
    coverageText(coverage, notes),
  ].join("");
}

const LOG_UNSEEN =
  "No entry of the log could be analysed, so what the change does to the workload is not known. Check that the log and the catalog are of one database.";

function headline({ coverage, breaks, changes, objects, doubtful, refused, refresh, warnings }: Impact): string {
  const found = [
    refused.length > 0 ? `${plural(refused.length, "statement")} would be refused` : [],
    breaks.length > 0 ? plural(breaks.length, "template breaks", "templates break") : [],
    objects.length > 0 ? plural(objects.length, "module fails", "modules fail") : [],
    changes.length > 0 ? plural(changes.length, "template runs differently", "templates run differently") : [],
    refresh.length > 0 ? plural(refresh.length, "view needs refreshing", "views need refreshing") : [],
  ].flat();
  const open = [
    warnings.length > 0 ? "parts of the change cannot be seen" : [],
    doubtful.length > 0 ? "some unseen text holds a name that is gone" : [],
  ].flat();
  if (coverage.noneAnalysed)
    return found.length === 0 ? LOG_UNSEEN : `${LOG_UNSEEN}\nIn the schema: ${found.join("; ")}.`;
  if (found.length === 0)
    return open.length === 0
      ? "Nothing that can be seen breaks or changes."
      : `No answer is certain: ${open.join(", and ")}.`;
  return `${[...found, ...open].join("; ")}.`;
}

export function impactText(impact: Impact): string {
  const affected = ({ template, executions, reason }: Affected): string => item(counted(executions, template), reason);
  return [
    `${headline(impact)}\n`,
    section("Refused by SQL Server", impact.refused, ({ statement, reason }) => item(statement, reason)),
    section("Breaks", impact.breaks, affected),
    section("Modules that fail", impact.objects, ({ name, kind, reason }) => item(`${name} (${kind})`, reason)),
    section("Runs differently", impact.changes, affected),
    section("Views that need sp_refreshview", impact.refresh, (name) => item(name)),
    section("Doubtful", impact.doubtful, doubtfulItem),
    section("Not seen in the change", impact.warnings, (warning) => asLines([warning], "  ")),
    coverageText(impact.coverage, impact.notes),
  ].join("");
}
