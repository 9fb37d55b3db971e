import * as fc from "fast-check";
import { expect, test } from "vitest";
import { didYouMean } from "../../grammar/text.ts";
import { NameIndex } from "../../metadata/name-index.ts";
import "../helpers.ts";

const name = fc.string({ unit: fc.constantFrom("a", "A", "b", "c", "."), minLength: 1, maxLength: 7 });

test("the index suggests what a comparison with every name does", () =>
  fc.assert(
    fc.property(fc.array(name, { maxLength: 60, size: "max" }), name, (names, typed) => {
      expect(new NameIndex(names).didYouMean(typed.toLowerCase())).toBe(didYouMean(typed, names));
    }),
  ));

test("a hint reads few of many names", () => {
  const index = new NameIndex(Array.from({ length: 20_000 }, (_, at) => `Table${at}`));
  let reads = 0;
  index.sorted = new Proxy(index.sorted, { get: (names, key) => ++reads && names[key] });
  expect(index.didYouMean("tablle12345")).toBe("Did you mean Table12345?");
  expect(reads).toBeLessThan(5000);
});
