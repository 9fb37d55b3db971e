import { defineConfig } from "vitest/config";
import { QUIET } from "./scripts/tools.ts";

const common = {
  env: { ...QUIET, WRANGLER_LOG: "error" },
  testTimeout: process.env.FUZZ_RUNS === undefined ? 120_000 : 0,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    // Many tests only wait for a process of their own, so no core is held back.
    maxWorkers: "100%",
    coverage: {
      // The command, the Worker and the pages are tested in other processes, which V8 does not measure here.
      include: ["{grammar,metadata,analysis,logs,schema,impact,workload}/**/*.ts"],
      reporter: ["text-summary"],
      reportsDirectory: ".wrangler/coverage",
      thresholds: { statements: 96, branches: 91, functions: 96, lines: 97 },
    },
    projects: [
      { test: { ...common, name: "product", include: ["test/**/*.test.ts"], exclude: ["test/shared/**"] } },
      // These read reference data that may not enter the repository.
      { test: { ...common, name: "shared", include: ["test/shared/**/*.test.ts"] } },
    ],
  },
});
