import { randomBytes } from "node:crypto";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { LOCAL_KV } from "./build-steps.ts";
import { runIfStale } from "./steps.ts";
import { ROOT, startTool } from "./tools.ts";

const { port } = parseArgs({ options: { port: { type: "string", default: "8787" } } }).values;

const secrets = join(ROOT, ".dev.vars");
if (!existsSync(secrets) || !/^AUTOPARSE_TOKEN\s*=/m.test(readFileSync(secrets, "utf8"))) {
  appendFileSync(secrets, `${existsSync(secrets) ? "\n" : ""}AUTOPARSE_TOKEN=${randomBytes(32).toString("hex")}\n`, {
    mode: 0o600,
  });
}
console.log("The token for uploads and shares is in .dev.vars.");

await runIfStale(ROOT, LOCAL_KV);

// Port 0 lets the inspector pick a free one, so that two checkouts can serve at once.
const server = startTool("wrangler", ["dev", "--ip", "127.0.0.1", "--port", port, "--inspector-port", "0"]);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => server.kill("SIGTERM"));
server.on("exit", (status) => process.exit(status ?? 0));
