import type { Content } from "../../logs/input/bytes.ts";
import type { SchemaFile } from "../../schema/schema-file.ts";
import type { Disk } from "../partition/disk.ts";
import type { Partitioning } from "../partition/document.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import type { Impact, Who } from "../questions/documents.ts";
import { catalogOf, jobFor, type LogOptions, type UserCatalog } from "./logs.ts";

async function answerOf<Answer>(
  job: Job,
  find: (job: Job) => AsyncGenerator<Progress, Answer>,
  { onSummary }: LogOptions,
): Promise<Answer> {
  const run = find(job);
  for (let step = await run.next(); ; step = await run.next()) {
    if (!step.done) continue;
    onSummary?.(job.summary);
    return step.value;
  }
}

/**
 * Says who uses a column, a table or a module: in a log, and in the schema.
 *
 * @param log - The log, in any form and encoding that the command line reads. It may be empty.
 * @param options - The catalog, how to read the log, and in `of` the name, a column's as `Table.column`.
 * @returns What `autoparse who --format json` prints.
 * @throws {@link InputError} if the log cannot be read, or the catalog has nothing of that name.
 * @example
 * ```ts
 * import { findUsers, readCatalog } from "autoparse";
 *
 * const content = "create table Orders (id int, paid bit)\ngo\ncreate proc Pay @id int as update Orders set paid = 1 where id = @id";
 * const catalog = await readCatalog([{ name: "schema.sql", content }]);
 * const { templates } = await findUsers("exec Pay 7\nexec Pay 8", { catalog, of: "Orders.paid" });
 * for (const { executions, writes, via } of templates) console.log(executions, writes, via);
 * // 2 [ 'update' ] [ 'Pay' ]
 * ```
 * @see {@link findImpact}.
 */
export async function findUsers(log: Content, options: LogOptions & { of: string }): Promise<Who> {
  const job = await jobFor(log, { ...options, of: [options.of ?? ""] });
  return (await answerOf(job, (await import("../modes/who.ts")).findWho, options))[0] as Who;
}

/** How to read a log, and the change to try on it. Give either `change` or `to`. */
export interface ImpactOptions extends LogOptions {
  /** The scripts of a migration, which apply in the order given unless they are numbered. */
  change?: readonly SchemaFile[];
  /** The catalog that comes next: a bundled one's name, or one from {@link readCatalog}. */
  to?: string | UserCatalog;
}

/**
 * Says what a change breaks, and what it makes run differently: in a log, and in the schema.
 *
 * @param log - The log, in any form and encoding that the command line reads. It may be empty.
 * @param options - The catalog, the change, and how to read the log.
 * @returns What `autoparse impact --format json` prints.
 * @throws {@link InputError} if the log cannot be read, or the change does not parse or names something missing outside an IF.
 * @example
 * ```ts
 * import { findImpact, readCatalog } from "autoparse";
 *
 * const catalog = await readCatalog([{ name: "schema.sql", content: "create table Orders (id int, paid bit)" }]);
 * const change = [{ name: "drop.sql", content: "alter table Orders drop column paid" }];
 * const { breaks, changes } = await findImpact("select paid from Orders\nselect * from Orders", { catalog, change });
 * console.log(breaks[0]?.template, "|", changes[0]?.reason);
 * // select paid from orders | The result loses paid.
 * ```
 * @see {@link findUsers}.
 */
export async function findImpact(log: Content, options: ImpactOptions): Promise<Impact> {
  const job = await jobFor(log, options, { change: options.change, to: await catalogOf(options.to) });
  return answerOf(job, (await import("../modes/impact.ts")).tryChange, options);
}

/**
 * Advises how to split the columns of each table that a log reads, to make its scans cheaper.
 *
 * @param log - The log, in any form and encoding that the command line reads.
 * @param options - The catalog, how to read the log, and the disk's `seek` and `bandwidth`.
 * @returns What `autoparse partition --format json` prints.
 * @throws {@link InputError} if the log cannot be read, the catalog is unknown or a figure of the disk is out of range.
 * @example
 * ```ts
 * import { findPartitions, readCatalog } from "autoparse";
 *
 * const content = "create table Orders (id int primary key, total money, note char(500))";
 * const catalog = await readCatalog([{ name: "schema.sql", content }]);
 * const { tables } = await findPartitions("select sum(total) from Orders", { catalog });
 * console.log(tables[0]?.groups);
 * // [ [ 'id', 'total' ], [ 'id', 'note' ] ]
 * ```
 */
export async function findPartitions(log: Content, options: LogOptions & Partial<Disk> = {}): Promise<Partitioning> {
  return answerOf(await jobFor(log, options), (await import("../partition/advice.ts")).advise, options);
}
