import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { ROOT } from "../../scripts/tools.ts";
import { MODES } from "../../workload/modes/table.ts";
import { CLI, cli, scratch } from "../helpers.ts";

const cwd = mkdtempSync(join(tmpdir(), "autoparse-"));
cpSync(join(ROOT, "samples"), cwd, { recursive: true });
afterAll(() => rmSync(cwd, { recursive: true }));

/** Every mode in each of its formats, and the commands that are not modes. */
const COMMANDS = [
  ...MODES.flatMap(({ example, options }) => {
    const formats = options.find(({ flag }) => flag === "format")?.choices;
    return formats?.map((format) => `${example.replace(/ --format \w+/, "")} --format ${format}`) ?? example;
  }),
  "catalog list",
  "catalog show shop.sql",
  "catalog compile shop.sql",
  "capture events",
  "--help",
];

const statusOf = (command) => (command.startsWith("impact") ? 1 : 0);

/** Runs the command with some of its streams closed from the start, as if `head` had already left. */
async function withClosed(streams, args, folder = cwd) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
  const seen = { stdout: "", stderr: "" };
  for (const name of Object.keys(seen))
    if (streams.includes(name)) child[name].destroy();
    else child[name].setEncoding("utf8").on("data", (text) => (seen[name] += text));
  const [status] = await once(child, "close");
  return { status, ...seen };
}

/** Runs it with room for one more byte in the file that it appends to. A POSIX shell counts in blocks of 512. */
function withShortWrite(args, name) {
  writeFileSync(join(cwd, name), " ".repeat(511));
  const script = `ulimit -f 1; exec "$@" >> ${name}`;
  const env = { ...process.env, NODE_DISABLE_COMPILE_CACHE: "1" };
  return spawnSync("sh", ["-c", script, "sh", process.execPath, CLI, ...args], { cwd, env, encoding: "utf8" });
}

describe.skipIf(process.platform === "win32").each(COMMANDS)("%s", (command) => {
  const args = command.split(" ");

  test("a closed pipe keeps the exit status, and one for the messages does not cut the product", async () => {
    const [whole, noMessages, nothing] = await Promise.all(
      [[], ["stderr"], ["stdout", "stderr"]].map((streams) => withClosed(streams, args)),
    );
    expect([whole.status, noMessages.status, nothing.status]).toEqual(Array(3).fill(statusOf(command)));
    expect(noMessages.stdout).toBe(whole.stdout);
  });

  test("a short write exits with 2", () => {
    const { status, stderr } = withShortWrite(args, "short.txt");
    expect(stderr).toContain("Cannot write the output: file too large.");
    expect(status).toBe(2);
  });
});

const LONG_LOG = `select x from Gone\n${"select ra from PhotoObj\n".repeat(50_000)}`;

test("output files are finished, whichever pipe is closed", async () => {
  const folder = scratch({ log: LONG_LOG, "result.txt": "stale", "config.json": '{"result": "kept.txt"}' });
  expect((await withClosed(["stdout", "stderr"], ["bypass", "--out", ".", "log"], folder)).status).toBe(0);
  expect(readFileSync(join(folder, "result.txt"), "utf8")).toBe(cli(["bypass"], LONG_LOG).stdout);
  expect((await withClosed(["stdout"], ["cnt", "--config", "config.json", "log"], folder)).status).toBe(0);
  expect(readFileSync(join(folder, "kept.txt"), "utf8")).toBe(cli(["parsable"], LONG_LOG).stdout);
});

test("--strict reads on past a closed pipe, for a skip at the end of the log", async () => {
  const folder = scratch({ log: "select ra from PhotoObj\n".repeat(50_000) });
  const run = async () => (await withClosed(["stdout"], ["bypass", "--strict", "log"], folder)).status;
  expect(await run()).toBe(0);
  appendFileSync(join(folder, "log"), "select x from Gone\n");
  expect(await run()).toBe(1);
});
