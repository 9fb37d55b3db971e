import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SITE } from "../../scripts/build-steps.ts";
import { runIfStale } from "../../scripts/steps.ts";
import { scratch } from "../helpers.ts";

/** A project that has been built once. `build` says whether the step ran. */
async function built() {
  const root = scratch({ "src/a.ts": "a", "src/docs/b.mdx": "b", "src/node_modules/cache": "" });
  const at = (path) => join(root, path);
  const write = (path, text) => writeFileSync(at(path), text);
  const build = async (during = () => {}) => {
    let ran = false;
    const run = async () => {
      ran = true;
      mkdirSync(at("src/out"), { recursive: true });
      write("src/out/page", "built");
      during();
    };
    await runIfStale(root, { name: "step", inputs: ["src"], outputs: ["src/out"], run });
    return ran;
  };
  expect(await build()).toBe(true);
  return { at, write, build };
}

test.each(
  Object.entries({
    "an edit": ({ write }) => write("src/a.ts", "A"),
    "a new file": ({ write }) => write("src/docs/c.mdx", ""),
    "a removal": ({ at }) => rmSync(at("src/docs/b.mdx")),
    "a rename": ({ at }) => renameSync(at("src/a.ts"), at("src/b.ts")),
    "a missing output": ({ at }) => rmSync(at("src/out/page")),
    "an output from another build": ({ write }) => write("src/out/page", "other"),
    "a stamp that was cut off": ({ write }) => write(".wrangler/stamps/step.json", '{"inp'),
  }),
)("%s builds again, once", async (_, change) => {
  const project = await built();
  change(project);
  expect([await project.build(), await project.build()]).toEqual([true, false]);
});

test("saving the same text, a tool's cache and a further output build nothing", async () => {
  const { write, build } = await built();
  for (const path of ["src/a.ts", "src/node_modules/cache", "src/out/upload"]) write(path, "a");
  expect(await build()).toBe(false);
});

test("a build that broke off is repeated, even if its edit is undone", async () => {
  const { write, build } = await built();
  write("src/a.ts", "A");
  await expect(build(() => JSON.parse(""))).rejects.toThrow();
  write("src/a.ts", "a");
  expect(await build()).toBe(true);
});

test.each(["A", "B"])("an edit during a build is not trusted (%s)", async (after) => {
  const { write, build } = await built();
  write("src/a.ts", "A");
  await build(() => write("src/a.ts", "B"));
  write("src/a.ts", after);
  expect(await build()).toBe(true);
});

test("the site depends on the source, the samples, the manual and the built command", () => {
  expect(SITE.inputs).toEqual(
    expect.arrayContaining(["grammar", "functions", "samples", "site", "dist", "package-lock.json"]),
  );
});
