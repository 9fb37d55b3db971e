import { plural } from "../../../../grammar/text.ts";
import type { Cell } from "../../../../workload/text-table.ts";
import { type Child, muted } from "../dom.ts";
import type { Model, ObjectFacts } from "../model.ts";
import { card, list, notice, type Page } from "../parts.ts";
import type { Route } from "../route.ts";
import { templateList } from "./lists.ts";
import { isTable, statusOf } from "./object.ts";

const PAGE_SIZE = 10;

function objectRow({ name, kind, untouched, doubtful }: ObjectFacts): Cell[] {
  return [name, kind ?? null, untouched ? `untouched${doubtful ? ", doubtful" : ""}` : ""];
}

export function searchPage(model: Model, { query = "" }: Route): Page {
  const wanted = query.trim().toLowerCase();
  const words = wanted.split(/\s+/);
  const matches = (text: string): boolean => {
    const lower = text.toLowerCase();
    return words.every((word) => lower.includes(word));
  };
  const objects = [...model.objects.values()];
  const matching = objects.filter(({ name }) => matches(name));
  const tableRows = matching.filter(isTable).map(objectRow);
  const moduleRows = matching.filter((object) => !isTable(object)).map(objectRow);
  const columnRows = objects.flatMap(({ name, columns }) =>
    [...columns.values()]
      .filter((column) => matches(`${name}.${column.name}`))
      .map((column) => [name, column.name, statusOf(column)]),
  );
  const found = (title: string, node: Child, count: number): Child =>
    count > 0 && card(title, plural(count, "match", "matches"), false, node);
  const group = (title: string, header: string[], rows: Cell[][], nameAt: number): Child => {
    const isExact = (row: Cell[]): boolean => String(row[nameAt]).toLowerCase() === wanted;
    const sorted = [...rows.filter(isExact), ...rows.filter((row) => !isExact(row))];
    return found(title, list({ title, header, rows: sorted }, { pageSize: PAGE_SIZE }), rows.length);
  };
  const groups = [
    group("Tables and views", ["object", "kind", "status"], tableRows, 0),
    group("Columns", ["table", "column", "status"], columnRows, 1),
    group("Modules", ["object", "kind", "status"], moduleRows, 0),
    found("Templates", ...templateList(model, matches, { pageSize: PAGE_SIZE })),
  ];
  return {
    title: "Search",
    lead: `${groups.some(Boolean) ? "Results" : "Nothing found"} for “${query}”.`,
    content: [
      ...groups,
      notice(model.report.templates.missed > 0 && "The list of templates is cut, so others may match."),
      muted("The columns of objects that the log does not reach are not in this report, and cannot be found here."),
    ],
  };
}
