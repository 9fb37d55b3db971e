import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { constants } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, scratch } from "../helpers.ts";

describe.skipIf(process.platform === "win32")("a signal", () => {
  test.each(["SIGINT", "SIGTERM", "SIGHUP"])("%s leaves the earlier files, and no draft", async (signal) => {
    const cwd = scratch({ "result.txt": "earlier" });
    const child = spawn(process.execPath, [CLI, "bypass", "--out", "."], { cwd });
    child.stdin.on("error", () => undefined).write("select ra from PhotoObj\n".repeat(5000));
    const hasWritten = (name) => name.endsWith(".part") && readFileSync(join(cwd, name)).length > 0;
    await expect.poll(() => readdirSync(cwd).some(hasWritten), { timeout: 20_000 }).toBe(true);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([128 + constants.signals[signal], null]);
    expect([readdirSync(cwd), readFileSync(join(cwd, "result.txt"), "utf8")]).toEqual([["result.txt"], "earlier"]);
  });

  test("stops catalog compile while it computes", async () => {
    const cwd = scratch();
    const views = Array.from({ length: 20_000 }, (_, at) => `create view V${at} as select a from T\ngo\n`);
    // A named pipe tells when the command has read its schema, and so has started to compute.
    execFileSync("mkfifo", ["schema.sql"], { cwd });
    const child = spawn(process.execPath, [CLI, "catalog", "compile", "schema.sql", "-o", "catalog.json"], { cwd });
    await writeFile(join(cwd, "schema.sql"), `create table T (a int)\ngo\n${views.join("")}`);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readdirSync(cwd)).toEqual(["schema.sql"]);
  });
});
