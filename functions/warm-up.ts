import { Context } from "hono";
import { type ColumnRecord, catalogDocument, type ObjectRecord } from "../metadata/document.ts";
import { indexedText } from "../metadata/indexed-form.ts";
import type { Mode } from "../workload/modes/mode.ts";
import { MODES } from "../workload/modes/table.ts";
import { Job } from "../workload/pipeline/job.ts";
import { skipText } from "../workload/skips.ts";
import { summaryText } from "../workload/summary.ts";
import type { App } from "./app.ts";
import { BUDGET, Lease } from "./budget.ts";
import { forgetCatalog } from "./catalog-store.ts";
import { answerMode } from "./routes/modes.ts";
import { StoredCatalog } from "./stored-catalog.ts";

const NAME = "warm-up";

const QUERIES = [
  "select top 5 t.c1, count(*) n, max(t.c2), dbo.F(t.c3) as f from V t join T u on u.c1 = t.c1 where t.c2 between 1 and 2.5 or u.c1 in (1, 2) group by t.c1 order by 2",
  "with c as (select * from T) select distinct c1, case when c2 > 0 then 'x' else cast(c2 as varchar(9)) end from c where exists (select 1 from T) and c1 like 'x%'",
  "select missing from V",
  "select c1 from Missing",
  "exec sp_executesql N'update T set c1 = @a', N'@a int', @a = 1",
];

/** A dummy catalog of realistic size, so that the loops over its objects and columns get optimised too. */
function standIn(): Uint8Array<ArrayBuffer> {
  const columns = Array.from({ length: 500 }, (_, at): ColumnRecord => [`c${at}`, "int", 4, at + 1]);
  const objects: ObjectRecord[] = [
    { name: "T", kind: "table", id: 1, columns, uses: [] },
    {
      name: "V",
      kind: "view",
      id: 2,
      columns: columns.map(([name, , , id]) => [name, "int", 4, id, [["T", name]]]),
      uses: [],
    },
    { name: "F", kind: "scalar function", id: 3, columns: [], uses: [["T", "c1"]] },
    ...columns.map(([name], at): ObjectRecord => ({ name, kind: "table", id: at + 4, columns: [], uses: [] })),
  ];
  return new TextEncoder().encode(indexedText(catalogDocument(objects))) as Uint8Array<ArrayBuffer>;
}

/** Runs a route's handler until it fails to create its Response, which the runtime forbids at start-up. */
async function warmRoute(bytes: Uint8Array<ArrayBuffer>): Promise<void> {
  const STORE = { getWithMetadata: async () => ({ value: bytes.buffer, metadata: null }) };
  const request = new Request(`http://localhost/v1/bypass?catalog=${NAME}`, { method: "POST" });
  const context = new Context<App>(request, { env: { STORE } as unknown as App["Bindings"] });
  const lease = new Lease(BUDGET);
  context.set("trusted", true);
  context.set("lease", lease);
  await answerMode(context, MODES[0] as Mode).catch(() => undefined);
  lease.release();
  forgetCatalog(NAME);
}

/**
 * Runs the common modes. JavaScript compiles a function when it is first called, and start-up has a second for that,
 * where a request on the free plan has 10 ms.
 */
export async function warmUp(): Promise<void> {
  const bytes = standIn();
  for (const mode of MODES.filter(({ name }) => /^(bypass|parse|access|cnt)$/.test(name))) {
    const catalog = new StoredCatalog("bestdr1", bytes).open();
    const logs = [QUERIES.join("\n"), new TextEncoder().encode(QUERIES[0])];
    const job = new Job({
      logs,
      catalog,
      settings: {},
      sideFiles: {},
      files: [mode.product],
      loadBundled: async () => catalog,
    });
    for await (const { skipped } of mode.run(job)) skipped.map(skipText);
    summaryText(job.summary);
  }
  await warmRoute(bytes);
}
