import { dependenciesOf } from "../../analysis/roles.ts";
import { DEFAULT_CATALOG } from "../../metadata/releases.ts";
import { encodeField } from "../line-fields.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";

const row = (...parts: { name: string }[]): string =>
  `${parts.map(({ name }) => encodeField(name.toUpperCase())).join(",")}\n`;

export async function* functionMetadata(job: Job): AsyncGenerator<Progress> {
  const catalog = job.request.catalog ?? (await job.request.loadBundled(DEFAULT_CATALOG));
  const tableRows: string[] = [];
  const columnRows: string[] = [];
  for (const object of catalog.objects.filter(({ isFunction }) => isFunction)) {
    const { tables, columns } = dependenciesOf(object, catalog, job.request.settings.expandViews ?? false);
    tableRows.push(...tables.map((table) => row(object, table)));
    columnRows.push(...columns.map((column) => row(object, column.owner, column)));
    job.summary.entries++;
  }
  const [tables, columns] = [tableRows.sort().join(""), columnRows.sort().join("")];
  job.summary.catalogs.push(catalog.name);
  job.write("tables", tables);
  job.write("columns", columns);
  job.write("result", `TABLE\n${tables}\nCOLUMN\n${columns}`);
  yield job.flush();
}
