import { catalogDocument } from "../metadata/document.ts";
import { indexedText } from "../metadata/indexed-form.ts";
import { Job } from "../workload/job.ts";
import { MODES } from "../workload/modes/table.ts";
import { skipText } from "../workload/skips.ts";
import { summaryText } from "../workload/summary.ts";
import { StoredCatalog } from "./stored-catalog.ts";

const LOG = `select top 5 t.a, count(*) n, max(b) from T t join T u on u.a = t.a where t.b between 1 and 2.5 or u.a in (1, 2) group by t.a order by 2
with c as (select * from T) select distinct a, case when b > 0 then 'x' else cast(b as varchar(9)) end from c where exists (select 1 from T) and a like 'x%'
select c from T
select a from U
select a from
exec sp_executesql N'update T set a = @a', N'@a int', @a = 1`;

/**
 * Runs the common modes once. JavaScript compiles a function when it is first called, and start-up has a second for
 * that, where a request on the free plan has 10 ms.
 */
export async function warmUp(): Promise<void> {
  const columns = ["a", "b"].map((name, at) => [name, "int", 4, at + 1] as [string, string, number, number]);
  const text = indexedText(catalogDocument([{ name: "T", kind: "table", id: 1, columns, uses: [] }]));
  const catalog = new StoredCatalog("bestdr1", new TextEncoder().encode(text) as Uint8Array<ArrayBuffer>).open();
  for (const mode of MODES.filter(({ name }) => /^(bypass|parse|access|cnt)$/.test(name))) {
    const request = { logs: [LOG], catalog: undefined, settings: {}, sideFiles: {}, files: [mode.product] };
    const job = new Job({ ...request, loadBundled: async () => catalog });
    for await (const { skipped } of mode.run(job)) skipped.map(skipText);
    summaryText(job.summary);
  }
}
