import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { wasDeployed } from "./deployed.ts";
import { bundledRecords, fillKv } from "./fill-kv.ts";
import { ROOT, runTool } from "./tools.ts";

const { "dry-run": dryRun } = parseArgs({ options: { "dry-run": { type: "boolean" } } }).values;

// npm keeps the flag to itself in `npm run deploy --dry-run`, and whoever typed that does not want to deploy.
if (dryRun || process.env.npm_config_dry_run === "true") {
  await runTool("wrangler", ["deploy", "--dry-run"]);
  console.log(`A deploy would load these keys into KV: ${(await bundledRecords()).map(({ key }) => key).join(", ")}.`);
} else {
  const output = join(ROOT, ".wrangler", "deploy-output.jsonl");
  await mkdir(dirname(output), { recursive: true });
  await writeFile(output, "");
  process.env.WRANGLER_OUTPUT_FILE_PATH = output;
  await runTool("wrangler", ["deploy"]);
  if (!wasDeployed(await readFile(output, "utf8"))) {
    console.error("Nothing was deployed, so KV is left as it was.");
    process.exit(1);
  }
  await fillKv("--remote");
  console.log("Loaded the bundled catalogs into KV. They may take a minute to show everywhere.");
}

console.log(`
Uploads and shares are refused until the Worker has a token. Make one, and set it once:

  node -p "crypto.randomBytes(32).toString('hex')"
  npm run token
`);
