import { describe, expect, test } from "vitest";
import { EVENTS } from "../../cli/capture/events.ts";
import { PLAN_CACHE } from "../../cli/capture/plan-cache.ts";
import { QUERY_STORE } from "../../cli/capture/query-store.ts";
import { SCHEMA } from "../../cli/capture/schema.ts";
import { parse } from "../../grammar/parse.ts";
import { cli } from "../helpers.ts";

const SCRIPTS = { "query-store": QUERY_STORE, "plan-cache": PLAN_CACHE, events: EVENTS, schema: SCHEMA };
const CHANGES = /^(insert|update|delete|merge|into|create|alter|drop|truncate|exec|execute|dbcc|grant|set)$/i;

describe.each(Object.entries(SCRIPTS))("capture %s", (kind, script) => {
  test("prints its script", () => {
    expect(cli(["capture", kind])).toMatchObject({ status: 0, stdout: script, stderr: "" });
  });

  test("is one query, and changes nothing when run whole", () => {
    const { statements, tokens } = parse(script, true);
    expect(statements.map((statement) => statement.kind)).toEqual(kind === "events" ? ["declare", "query"] : ["query"]);
    expect(tokens.map(({ start, end }) => script.slice(start, end)).filter((word) => CHANGES.test(word))).toEqual([]);
  });

  test("has nothing that sqlcmd would take for its own, or read in another code page", () => {
    expect(script).not.toMatch(/\$\(|^\s*(go\b|:|!!)|[^\n -~]/im);
  });

  test("has room in a line for 99 million records of a million parts", () => {
    const [, prefix, digits] = /CONCAT\('(.*?)'[\s\S]*?varchar\((\d+)\)/.exec(script);
    expect(prefix).toBe(`autoparse:${kind}:`);
    expect(`${prefix}99999999:99999999:1000000:1000000:`.length + Number(digits)).toBeLessThan(256);
  });
});

test("the steps that change the server are marked, and parse once they are selected", () => {
  const steps = [...EVENTS.matchAll(/\/\* STEP \d CHANGES THE SERVER\..*?\n\n(.*?)\*\//gs)].map(([, sql]) => sql);
  const verbs = (sql) => parse(sql, true).statements.map(({ start }) => /\w+/.exec(sql.slice(start))[0]);
  expect(steps.map(verbs)).toEqual([
    ["CREATE", "ALTER"],
    ["ALTER", "DROP"],
  ]);
  expect(verbs(steps[0].replace("-- ADD", "ADD"))).toEqual(["CREATE", "ALTER"]);
  expect(steps[0]).toMatch(/max_file_size = \d+, max_rollover_files = \d+/);
});

test("a missing or unknown script is a wrong call", () => {
  expect(cli(["capture"])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("query-store") });
  expect(cli(["capture", "event"])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("events") });
});
