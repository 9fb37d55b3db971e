import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { casesIn, cli, fixture, linesOf, scratch } from "../helpers.ts";

function encoded(text, encoding) {
  if (encoding === undefined) return text;
  const characters = new TextDecoder(encoding).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return Uint8Array.from(text, (character) => characters.indexOf(character));
}

test.each(casesIn("field-files.jsonl"))("$name", ({ files, encoding, args, stdin, out, warns }) => {
  const cwd = scratch({
    "schema.sql": readFileSync(fixture("cases/schema.sql")),
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [name, encoded(text, encoding)])),
  });
  const { status, stdout, stderr } = cli(args, stdin, { cwd });
  expect(status, stderr).toBe(0);
  if (out !== undefined) expect(linesOf(stdout)).toEqual(out);
  if (warns !== undefined) expect(stderr).toMatch(new RegExp(warns));
});
