import { execSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../scripts/tools.ts";
import { scratch } from "./helpers.ts";

// Without this checkout's tools on the path, `node` is the user's own rather than the pinned one.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);

const PROGRAM = `import { parseQuery } from "autoparse";
const result = await parseQuery("select ra from photoobj", { catalog: "bestdr1" });
if (result.ok) console.log(result.columns[0]?.role);
`;

const FAILING = `import { InputError, parseQuery } from "autoparse";
const error = await parseQuery("select 1", { catalog: "none" }).catch((thrown) => thrown);
console.log(InputError.name, parseQuery.name, error);
`;

test("the packed package installs alone, and its command, library and types work", () => {
  const wrong = `${PROGRAM}// @ts-expect-error A skipped entry has no columns.\nresult.columns;\n`;
  const cwd = scratch({ "package.json": '{"type": "module"}', "use.js": PROGRAM, "use.ts": wrong, "fail.js": FAILING });
  const run = (command, options = {}) =>
    execSync(command, {
      cwd,
      encoding: "utf8",
      stdio: "pipe",
      env: { ...process.env, PATH, npm_config_local_prefix: undefined },
      ...options,
    });
  // npm 10 runs `prepare` even when told not to, which would rebuild dist under the other tests.
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const copy = scratch({ "package.json": JSON.stringify({ ...manifest, scripts: {} }) });
  cpSync(join(ROOT, "dist"), join(copy, "dist"), { recursive: true });
  run(`npm pack --pack-destination "${cwd}"`, { cwd: copy });
  run(`npm install --offline ./${readdirSync(cwd).find((name) => name.endsWith(".tgz"))}`);

  expect(readdirSync(join(cwd, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["autoparse"]);
  expect(existsSync(join(cwd, "node_modules/autoparse/dist/THIRD-PARTY-NOTICES.txt"))).toBe(true);
  expect(run("npx --no -- autoparse -bypass", { input: "select ra from photoobj" })).toBe("1,0,PHOTOOBJ:RA(S),$$\n");
  expect(run("node use.js")).toBe("S\n");
  expect(run("node fail.js")).toMatch(
    /^InputError parseQuery InputError: .*\n +at catalogOf .*\n +at jobFor .*\n +at resultsOf /,
  );
  expect(
    run(`node "${join(ROOT, "node_modules/typescript/bin/tsc")}" --strict --noEmit --module nodenext use.ts`),
  ).toBe("");
});
