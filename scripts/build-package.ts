import { chmod, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { generateDtsBundle } from "dts-bundle-generator";
import { build, type Metafile } from "esbuild";
import { bundleViewer } from "./bundle-viewer.ts";
import { compileCatalogs } from "./compile-catalogs.ts";
import { ROOT } from "./tools.ts";

const dist = join(ROOT, "dist");

/** The licences of the libraries that are bundled in. */
async function notices(...bundles: Metafile[]): Promise<string> {
  const folders = new Set(
    bundles
      .flatMap(({ inputs }) => Object.keys(inputs))
      .flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const texts = [...folders].sort().map(async (folder) => {
    const file = (await readdir(join(ROOT, folder))).find((name) => /^licen[cs]e/i.test(name));
    const manifest = await readFile(join(ROOT, folder, "package.json"), "utf8");
    const { name, license } = JSON.parse(manifest) as { name: string; license: string };
    return `${name} (${license})\n\n${file === undefined ? "" : await readFile(join(ROOT, folder, file), "utf8")}`;
  });
  return (await Promise.all(texts)).join("\n\n");
}

const catalogs = await compileCatalogs();
const viewer = await bundleViewer();
await rm(dist, { recursive: true, force: true });

/** Libraries are bundled in: the command starts faster, and some of them refuse to install on Node 20. */
async function bundle(entryPoints: Record<string, string>): Promise<Metafile> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints,
    outdir: dist,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Names stay, for stack traces. keepNames would cost a call for every function that is made.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
  });
  return metafile;
}

// Code shared with other entry points is cut into more files, and each costs the command a millisecond at start-up.
const command = await bundle({ cli: "cli/bin.ts" });
const library = await bundle({ thread: "cli/threads/worker.ts", index: "workload/index.ts" });
await mkdir(join(dist, "catalogs"));
for (const [name, text] of catalogs) await writeFile(join(dist, "catalogs", `${name}.json`), text);
await chmod(join(dist, "cli.js"), 0o755);
await writeFile(join(dist, "THIRD-PARTY-NOTICES.txt"), await notices(command, library, viewer));

const [types = ""] = generateDtsBundle([
  { filePath: join(ROOT, "workload/index.ts"), output: { noBanner: true, exportReferencedTypes: false } },
]);
await writeFile(join(dist, "index.d.ts"), types);
