/**
 * Says which columns a T-SQL workload reads and writes, who uses them, and what a change would break.
 *
 * @remarks
 * | To | Call |
 * | --- | --- |
 * | Answer one query | {@link parseQuery} |
 * | Answer each entry of a log, from a string or a stream | {@link parseLog} |
 * | List what writes and calls touch too | {@link listAccesses} |
 * | Summarise a workload | {@link createReport}, then {@link formatReport} |
 * | Ask who uses a column, or what a change breaks | {@link findUsers}, {@link findImpact} |
 * | Ask how to split wide tables | {@link findPartitions} |
 * | Use your own database | {@link readCatalog} |
 *
 * The library is an ES module for Node 20 or later, and has no dependencies.
 *
 * @example
 * ```ts
 * import { createReadStream } from "node:fs";
 * import { parseLog } from "autoparse";
 *
 * for await (const result of parseLog(createReadStream("samples/query.log"))) console.log(result.ok && result.sources);
 * // [ 'PhotoObj' ]
 * // [ 'SpecObj' ]
 * // [ 'Galaxy' ]
 * ```
 *
 * @packageDocumentation
 */

export type { Access } from "../analysis/access/accesses.ts";
export type { Dependent } from "../analysis/access/dependents.ts";
export type { Role } from "../analysis/bound.ts";
export type { Comparison, Condition, Junction, Operand, Predicate } from "../analysis/predicates.ts";
export type { SkipCode } from "../grammar/skip.ts";
export type { Refusal } from "../impact/review.ts";
export type { CaptureName } from "../logs/captures/forms.ts";
export type { Reading } from "../logs/captures/reading.ts";
export type { Content } from "../logs/input/bytes.ts";
export type { InputFormat } from "../logs/readers/detect.ts";
export { InputError } from "../metadata/errors.ts";
export type { SchemaFile } from "../schema/schema-file.ts";
export type { AccessAnswer, AccessEntry, AccessResult, AccessSkip } from "./access-results.ts";
export {
  createReport,
  formatReport,
  type LogOptions,
  listAccesses,
  mergeReports,
  type Options,
  parseLog,
  parseQuery,
  readCatalog,
  type UserCatalog,
} from "./library/logs.ts";
export { findImpact, findPartitions, findUsers, type ImpactOptions } from "./library/questions.ts";
export type { Disk } from "./partition/disk.ts";
export type { Partitioning, TableAdvice } from "./partition/document.ts";
export type { Affected, Coverage, Doubt, Impact, Who, WhoTemplate } from "./questions/documents.ts";
export type {
  ColumnSet,
  Disclosure,
  Report,
  ReportColumn,
  ReportTable,
  ReportTemplate,
  RoleCounts,
  SkipExample,
  TopList,
} from "./report/document.ts";
export type { ReportFormat } from "./report/formats.ts";
export type {
  Client,
  ObjectKind,
  ReachedColumn,
  ReachedObject,
  UntouchedObject,
  UnusedColumns,
} from "./report/reached-document.ts";
export type { TableUse, TemplateClient, TemplateDetails } from "./report/use-document.ts";
export type { Answered, ColumnUse, EntryResult, Result, Skipped } from "./results.ts";
export type { Skip } from "./skips.ts";
export type { Summary } from "./summary.ts";
