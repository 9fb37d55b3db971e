import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { SKIP_CAUSES } from "../../grammar/skip.ts";
import { InputError, readCatalog } from "../../workload/index.ts";
import { answer, fixture, inChunks, linesOf, read, run } from "../helpers.ts";
import { anyQuery, known, mutated, tokensOf } from "./queries.ts";

const refusal = (error) => (error instanceof InputError ? "refused" : Promise.reject(error));

test("any text gets an answer or a coded skip, in every mode that parses", () =>
  fc.assert(
    fc.property(
      fc.oneof(
        anyQuery.map((tokens) => tokens.join(" ")),
        fc.string({ unit: "binary" }),
      ),
      fc.boolean(),
      async (sql, lenient) => {
        for (const mode of ["parse", "decision", "debug", "report"]) {
          const { summary, skipped } = await run(mode, JSON.stringify([sql]), { lenient, expandViews: lenient });
          expect(summary.entries).toBe(1);
          for (const { error } of skipped)
            expect([error.code in SKIP_CAUSES, error.line > 0, error.column > 0]).toEqual([true, true, true]);
        }
      },
    ),
  ));

test("case, spacing and comments change neither roles nor template", () => {
  const gap = fc.constantFrom(" ", "\n", "\t \u00a0", " /* a /* b */ ' */ ", " -- c '\r\n");
  const closed = anyQuery.filter(
    (tokens) =>
      tokensOf(tokens.join(" ")).length === tokens.length &&
      !tokens.some((text) => /^(['[]|\/\*|--|[<>!])$|^'[^']*$/.test(text)),
  );
  return fc.assert(
    fc.property(closed, fc.array(fc.tuple(gap, fc.boolean()), { minLength: 5 }), async (tokens, styles) => {
      const restyled = tokens.map(
        (text, at) =>
          (styles[at % styles.length][1] ? text.toUpperCase() : text.toLowerCase()) + styles[at % styles.length][0],
      );
      const [plain, other] = [await answer(tokens.join(" ")), await answer(restyled.join(""))];
      expect([other.bypass, other.template, other.error?.code]).toEqual([
        plain.bypass,
        plain.template,
        plain.error?.code,
      ]);
    }),
  );
});

test("a count query parses and binds again", () =>
  fc.assert(
    fc.property(fc.oneof(known, mutated), async (tokens) => {
      const { count } = await answer(tokens.join(" "));
      fc.pre(typeof count === "string");
      expect((await answer(count, { lenient: true })).error).toBeUndefined();
    }),
  ));

const SHAPES = [
  "select z from (select top § * from Spec order by §) d",
  "select z as § from Spec order by plate, z, k",
  "select k from (select § = z from Spec) d",
  "exec sp_executesql §, N'@p int', @p = §",
  "exec (§ + §)",
  "select top§ z, §§ from Spec where plate in(§,§)and class like§",
  "select z from Spec where z > § and nothing = §",
  "select z from Spec for §",
  "select convert(varchar(§), z) /* § */ from Spec -- §",
  "select [§], é§ from (select z as [§], plate as è§ from Spec) d",
  "select objID from Galaxy where ra >§e+§",
];
const constant = fc.constantFrom(
  "1",
  "3",
  "5",
  "9",
  ".5",
  "1.",
  "1e5",
  "0x1f",
  "'k'",
  "'plate'",
  "N'k'",
  "'xml'",
  "''",
  "'it''s'",
  "'select z from Spec'",
  "'select ra from Obj'",
  "' where z > 1'",
);

test("the shape cache never changes an answer", () =>
  fc.assert(
    fc.property(
      fc.oneof(
        fc.constantFrom(...SHAPES),
        anyQuery.map((tokens) => tokens.map((text) => (/^(\.?\d|N?'.)/.test(text) ? "§" : text)).join(" ")),
      ),
      fc.array(fc.tuple(fc.array(constant, { minLength: 1, maxLength: 4 }), fc.constantFrom("BestDR1", "BestDR16")), {
        minLength: 8,
        maxLength: 16,
      }),
      fc.boolean(),
      async (shape, fillings, byDatabase) => {
        const entries = fillings.map(([constants, dbname]) => {
          let slot = 0;
          return {
            sql: shape
              .replace(/§/g, () => constants[slot++ % constants.length])
              .replaceAll(byDatabase ? /\bSpec\b/g : /^$/g, "SpecObj"),
            dbname,
          };
        });
        const answers = async (log) =>
          linesOf((await run("parse", JSON.stringify(log), byDatabase ? { catalog: null } : {})).result).map(
            (line) => ({ ...JSON.parse(line), index: 0 }),
          );
        // A run of one entry has an empty cache.
        expect(await answers(entries)).toEqual((await Promise.all(entries.map((entry) => answers([entry])))).flat());
      },
    ),
  ));

const LOGS = [
  readFileSync(fixture("skyserver-export.csv"), "utf8"),
  'sql;rows\r\n"select é, ""b""\r\nfrom t";1\r\nselect c\r\nfrom t;2\r\n',
  "rows\tsql\n1\tselect a\n\tfrom t\n2\tselect b from t\n",
  '[{"sql": "select \\"é\\"", "rows": 1},\n"select 2"]',
  '{"sql": "select 1"}\n"select 2"\n',
  "select a from t\nselect '€' from u\n",
  readFileSync(fixture("cases/schema.sql"), "utf8"),
];

const damaged = (texts) =>
  fc
    .tuple(
      fc.constantFrom(...texts),
      fc.array(
        fc.tuple(
          fc.nat(),
          fc.nat(6),
          fc.constantFrom("", '"', "'", ",", "\n", "\r", "\t", "(", "]", "{", "$", "/*", "\\", "é", " end "),
        ),
        { maxLength: 4 },
      ),
    )
    .map(([text, edits]) =>
      edits.reduce(
        (current, [at, dropped, added]) =>
          current.slice(0, at % current.length) + added + current.slice((at % current.length) + dropped),
        text,
      ),
    );

test("chunk boundaries never change entries", () =>
  fc.assert(
    fc.property(
      damaged(LOGS),
      fc.constantFrom("utf8", "utf16le", "latin1"),
      fc.integer({ min: 1, max: 700 }),
      async (log, encoding, size) => {
        // The form is decided on the first 300 lines, which are read as one, so the log must be longer than that.
        const bytes = Buffer.from(log.repeat(Math.ceil(450 / log.split("\n").length)), encoding);
        expect(await read(inChunks(bytes, size)).catch(refusal)).toEqual(await read(bytes).catch(refusal));
      },
    ),
  ));

test("a damaged schema or plan is read or refused, and never crashes", () =>
  fc.assert(
    fc.property(
      damaged([
        LOGS.at(-1),
        ...["catalog-v1.json", "plan.txt", "plan.sqlplan"].map((name) => readFileSync(fixture(name), "utf8")),
      ]),
      async (content) => {
        await expect(readCatalog([{ name: "schema", content }]).catch(refusal)).resolves.toBeDefined();
        await expect(run("optio", content).catch(refusal)).resolves.toBeDefined();
      },
    ),
  ));
