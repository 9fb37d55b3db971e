import type { Check } from "./check.ts";
import { callArguments } from "./checks/call-arguments.ts";
import { fetchWidth } from "./checks/fetch-width.ts";
import { identityInsert } from "./checks/identity-insert.ts";
import { insertOmitsColumn } from "./checks/insert-omits-column.ts";
import { insertWidth } from "./checks/insert-width.ts";
import { missingSequence } from "./checks/missing-sequence.ts";
import { missingType } from "./checks/missing-type.ts";
import { outputWithTrigger } from "./checks/output-with-trigger.ts";
import { tableFeatures } from "./checks/table-features.ts";
import { writeComputed } from "./checks/write-computed.ts";
import type { RefusalRule } from "./refusal.ts";
import { alterColumnInUse } from "./refusals/alter-column-in-use.ts";
import { alterModuleInUse } from "./refusals/alter-module-in-use.ts";
import { dropLastColumn } from "./refusals/drop-last-column.ts";
import { dropObjectInUse } from "./refusals/drop-object-in-use.ts";
import { dropPartInUse } from "./refusals/drop-part-in-use.ts";
import { duplicateConstraint } from "./refusals/duplicate-constraint.ts";
import { renameInUse } from "./refusals/rename-in-use.ts";
import { systemVersioned } from "./refusals/system-versioned.ts";
import { transferInUse } from "./refusals/transfer-in-use.ts";
import { truncateReferenced } from "./refusals/truncate-referenced.ts";

/** Every reason for which a statement of a change is refused. Where two refuse one subject, the earlier is reported. */
// biome-ignore format: a list of names
export const REFUSAL_RULES: readonly RefusalRule[] = [
  systemVersioned, dropLastColumn, dropPartInUse, alterColumnInUse, dropObjectInUse, renameInUse, alterModuleInUse,
  transferInUse, truncateReferenced, duplicateConstraint,
];

/** Every check of a statement in a log or a module. The first failure that is new is the one reported. */
// biome-ignore format: a list of names
export const CHECKS: readonly Check[] = [
  insertWidth, insertOmitsColumn, callArguments, writeComputed, outputWithTrigger, identityInsert, fetchWidth,
  tableFeatures, missingSequence, missingType,
];
