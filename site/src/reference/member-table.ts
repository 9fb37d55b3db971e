import { csvText } from "../../../workload/csv-text.ts";
import type { Member } from "../../generate/typedoc-outputs.ts";
import { dataTable } from "../report/data-table.ts";
import { button, download, element, picker } from "../report/dom.ts";

const HEADER = ["kind", "module", "owner", "name", "summary"] as const;

const holder = document.getElementById("members") as HTMLElement;
const members = JSON.parse(holder.dataset.members ?? "") as Member[];
const rows = members.map((member) => HEADER.map((field) => member[field]));
const urls = new Map<unknown, string | undefined>(rows.map((row, index) => [row, members[index]?.url]));

const wanted = new Map<number, string | undefined>();
const table = dataTable(
  { title: "Members", header: HEADER, rows },
  {
    pageSize: rows.length,
    keeps: (row) => [...wanted].every(([column, value]) => value === undefined || row[column] === value),
    cell: (row, column) =>
      HEADER[column] === "name" ? element("a", { href: urls.get(row) ?? "" }, String(row[column])) : undefined,
  },
);

for (const [field, label] of [
  ["kind", "Kind"],
  ["owner", "Owner"],
] as const) {
  const values = [...new Set(members.map((member) => member[field]))].filter(Boolean).sort();
  const choose = (index: number): void => {
    wanted.set(HEADER.indexOf(field), values[index - 1]);
    table.redraw();
  };
  table.controls.append(picker(label, ["Any", ...values], choose));
}
table.controls.append(
  button("Export CSV", () => download("members.csv", "text/csv", csvText([HEADER, ...table.rows()]))),
);
holder.replaceChildren(table.node);
