import type { SkipDetails } from "../skips.ts";
import type { Coverage } from "./documents.ts";

export const emptyCoverage = (): Coverage => ({ executions: 0, skipped: 0, incomplete: 0 });

export function countSkip(coverage: Coverage, executions: number, { harmless }: SkipDetails): void {
  coverage.executions += executions;
  coverage.skipped += executions;
  if (harmless) coverage.harmless = (coverage.harmless ?? 0) + executions;
}
