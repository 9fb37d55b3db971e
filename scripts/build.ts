import { PACKAGE, SITE } from "./build-steps.ts";
import { runIfStale } from "./steps.ts";
import { ROOT } from "./tools.ts";

await runIfStale(ROOT, PACKAGE);
await runIfStale(ROOT, SITE);
