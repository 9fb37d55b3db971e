import { readdirSync } from "node:fs";
import type { BuildStep } from "./steps.ts";
import { ROOT, runScript, runTool } from "./tools.ts";

/** Every folder at the root but these is an input, so a new one counts without being listed. */
const NEVER_READ = /^(\..*|node_modules|dist|test|results)$/;
/** Only these files at the root are inputs, as any other may be a user's own. */
const SETTINGS = /^(package(-lock)?\.json|tsconfig\.json|wrangler\.toml)$/;

const SOURCES = readdirSync(ROOT, { withFileTypes: true })
  .filter((entry) => (entry.isDirectory() ? !NEVER_READ.test(entry.name) : SETTINGS.test(entry.name)))
  .map(({ name }) => name)
  .sort();

export const PACKAGE: BuildStep = {
  name: "package",
  inputs: [...SOURCES.filter((name) => !["site", "functions", "samples"].includes(name)), "site/src/report"],
  outputs: ["dist", "metadata/compiled", "workload/report/compiled"],
  run: () => runScript("build-package.ts"),
};

/** The manual runs the built command on the samples, and takes its references from the source. */
export const SITE: BuildStep = {
  name: "site",
  inputs: [...SOURCES, "dist"],
  outputs: ["site/dist", "site/compiled", "site/public/api", "site/src/content/docs/api"],
  async run(): Promise<void> {
    await runScript("write-openapi.ts");
    await runTool("astro", ["build", "--root", "site"]);
  },
};

export const LOCAL_KV: BuildStep = {
  name: "kv",
  inputs: ["metadata", "functions/catalog-record.ts", "scripts", "wrangler.toml", "package-lock.json"],
  // Only KV's values are checked, as its database of keys changes with every upload.
  outputs: [".wrangler/state/v3/kv/STORE/blobs"],
  run: async () => (await import("./fill-kv.ts")).fillKv("--local"),
};
