import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { casesIn, cli, fixture, linesOf, scratch } from "../helpers.ts";

function encoded(text, encoding) {
  if (encoding === undefined) return text;
  const characters = new TextDecoder(encoding).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return Uint8Array.from(text, (character) => characters.indexOf(character));
}

const CASES = [...casesIn("field-files.jsonl"), ...casesIn("commands.jsonl")];

/** The cases' patterns may start with `(?i)` or `(?s)`, where JavaScript has flags. */
function pattern(text) {
  const [, flags, source] = /^(?:\(\?([is])\))?(.*)$/s.exec(text);
  return new RegExp(source, flags);
}

test.each(CASES)("$name", ({ files, encoding, args, stdin, exit = 0, out, like, unlike, warns }) => {
  const cwd = scratch({
    "schema.sql": readFileSync(fixture("cases/schema.sql")),
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [name, encoded(text, encoding)])),
  });
  const { status, stdout, stderr } = cli(args, stdin, { cwd });
  expect(status, stderr).toBe(exit);
  if (out !== undefined) expect(linesOf(stdout)).toEqual(out);
  if (like !== undefined) expect(stdout).toMatch(pattern(like));
  if (unlike !== undefined) expect(stdout).not.toMatch(pattern(unlike));
  if (warns !== undefined) expect(stderr).toMatch(pattern(warns));
});
