import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../scripts/tools.ts";
import { findPartitions, readCatalog } from "../../workload/index.ts";
import { cli, filesIn, run, sqlFixture } from "../helpers.ts";

const partSupp = await readCatalog(filesIn(join(ROOT, "samples/partsupp")));
const log = readFileSync(join(ROOT, "samples/partsupp.log"));
const rounded = ({ row, column, advised }) => [row, column, advised].map((cost) => cost.toFixed(2));

const catalogOf = (content) => readCatalog([{ name: "schema.sql", content }]);
const csvCatalog = (objects, columns) =>
  readCatalog([
    { name: "objects.csv", content: `object,kind,rows\n${objects}` },
    { name: "columns.csv", content: `object,column,type\n${columns}` },
  ]);
const shop = await catalogOf(sqlFixture("workload/shop-schema"));
const advise = async (text, catalog = shop) => (await findPartitions(text, { catalog })).tables;

test("PartSupp costs 97.39 s by rows, 6.48 s by columns and 6.00 s with its two keys together", async () => {
  const [{ cost, ...rest }] = await advise(log, partSupp);
  expect(rounded(cost)).toEqual(["97.39", "6.48", "6.00"]);
  expect(rest).toEqual({
    table: "PartSupp",
    catalog: "custom",
    rows: 8_000_000,
    key: [],
    groups: [["partkey", "suppkey"], ["supplycost"], ["availqty"], ["comment"]],
    groupWidths: [8, 4, 4, 199],
    groupReads: [5, 3, 2, 0],
    leaveAlone: false,
    reads: 5,
    keyReads: 0,
    writes: 0,
    assumed: { rows: false, widths: [] },
  });
});

test("the text shows the costs, the groups and what they rest on", async () => {
  const { result } = await run("partition", `${log}select nope from PartSupp`, { catalog: partSupp });
  expect(result).toMatch(/^PartSupp +5 +0 +97\.39 +6\.48 +6\.00 +4 groups save 94%$/m);
  expect(result).toMatch(/^ +2 +4 +######\.{4} +60% +supplycost$/m);
  expect(result).toMatch(/6 executions, of which 1 was skipped.*8 ms seeks and 92 MiB.*seeks on an index/s);
});

test("views and procedures are followed, each group carries the key, and writes are counted", async () => {
  expect(await advise("select cost from Stocked\nexec Restock\nexec Restock\ndelete Item")).toMatchObject([
    {
      table: "Item",
      key: ["id", "shop"],
      groups: [
        ["id", "shop", "price", "stock"],
        ["id", "shop", "photo", "story"],
      ],
      groupWidths: [20, 2108],
      rows: 1_000_000,
      assumed: { rows: true, widths: ["photo"] },
      reads: 3,
      writes: 3,
    },
  ]);
});

test("an entry weighs as much as its executions", async () => {
  const counted = (both) =>
    advise(
      `statement,executions\nselect price from Item,1\nselect price + len(story) from Item,${both}\nselect photo from Item,0`,
    );
  const written = await advise(`select price from Item\n${"select price + len(story) from Item\n".repeat(3)}`);
  expect(await counted(3)).toEqual(written);
  expect(written[0].groups).toContainEqual(["id", "shop", "price"]);
  expect((await counted(5000))[0].groups).toContainEqual(["id", "shop", "price", "story"]);
});

test.each(["count(*)", "id, shop"])("select %s reads the narrowest group", async (list) => {
  const [{ groups, groupWidths, groupReads, keyReads }] = await advise(`select ${list} from Item`);
  expect([groups[0], groupWidths[0], groupReads, keyReads]).toEqual([["id", "shop", "stock"], 12, [0, 0], 1]);
  const { result } = await run("partition", `select ${list} from Item`, { catalog: shop });
  expect(result).toContain("100% of its reads need at most the key, and scan the narrowest group, 1.");
});

test("many counts get one narrow column to read, and not a group for every column", async () => {
  const text = "statement,executions\nselect count(*) from PhotoObjAll,1000\nselect * from PhotoObjAll,1";
  const [{ groups, cost }] = await advise(text, "bestdr19");
  expect([groups.map(({ length }) => length), rounded(cost).slice(1)]).toEqual([
    [508, 1],
    ["1975.55", "43.34"],
  ]);
});

test("a computed column takes no room, and goes with what it is computed from", async () => {
  const catalog = await catalogOf("create table T (id int primary key, c as len(b), a char(50), b varchar(200))");
  expect(await advise("select c from T", catalog)).toMatchObject([
    {
      groups: [
        ["id", "b", "c"],
        ["id", "a"],
      ],
      groupWidths: [204, 54],
      assumed: { widths: [] },
    },
  ]);
});

test("a gain under 5% says to leave the table alone", async () => {
  const text = "select text from Note";
  const [{ cost, leaveAlone }] = await advise(text);
  expect([cost.advised < cost.row, leaveAlone]).toEqual([true, true]);
  const { result } = await run("partition", text, { catalog: shop });
  expect(result).toContain("leave it alone");
  expect(result).not.toContain("Group");
});

test("a table of only its key, of no rows or of no columns is left alone", async () => {
  expect(await advise("select a from Pair")).toMatchObject([{ groups: [["a", "b"]], leaveAlone: true }]);
  const catalog = await csvCatalog("Empty,table,0\nBare,table,", "Empty,a,int\nEmpty,b,int");
  const free = { cost: { row: 0, column: 0, advised: 0 }, leaveAlone: true };
  expect(await advise("select a from Empty\nselect count(*) from Bare", catalog)).toMatchObject([free, free]);
});

test("what is read through a view with no definition is said to be left out", async () => {
  const catalog = await csvCatalog("Shut,view,", "Shut,a,int");
  const { tables, notes } = await findPartitions("select a from Shut", { catalog });
  expect([tables, notes[0]]).toEqual([[], expect.stringMatching(/^Shut: .* left out/)]);
});

test("the same table of two releases is advised on apart", async () => {
  const text = "statement,dbname\nselect ra from PhotoObj,BestDR7\nselect dec from PhotoObj,BestDR16";
  const { result } = await run("partition", text, { catalog: null });
  expect(result).toMatch(/PhotoObjAll \(bestdr7\): [^(]*\(assumed\).*\n.*\n.* ra\b/);
  expect(result).toMatch(/PhotoObjAll \(bestdr16\): [^(]*\(assumed\).*\n.*\n.* dec\b/);
});

test("the disk is an option, and a wrong figure is refused", async () => {
  const args = ["partition", "--catalog", join(ROOT, "samples/partsupp"), "--format", "json"];
  const { tables, disk } = JSON.parse(cli([...args, "--seek", "0", "--bandwidth", "500.5"], log).stdout);
  expect(disk).toEqual({ seek: 0, bandwidth: 500.5 });
  expect(tables[0].cost.row).toBeCloseTo((5 * 209_961 * 8192) / (500.5 * 2 ** 20));
  expect(cli([...args, "--seek", "8ms"], log)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not "8ms"'),
  });
  for (const bandwidth of [0, -1, Number.NaN, Infinity])
    await expect(findPartitions("", { bandwidth })).rejects.toThrow("bandwidth must be a number of MiB/s");
});

const wide = (count) => {
  const columns = Array.from({ length: count }, (_, at) => `c${at}`);
  return [columns, catalogOf(`create table Wide (${columns.map((name) => `${name} int`)})`)];
};

test("column sets past the limit are counted as left out", async () => {
  const [columns, catalog] = wide(15);
  const text = Array.from(
    { length: 20_010 },
    (_, set) => `select ${columns.filter((__, bit) => (set + 1) & (1 << bit))} from Wide`,
  );
  const { notes } = await findPartitions(text.join("\n"), { catalog: await catalog });
  expect(notes).toContainEqual(expect.stringMatching(/^Wide: .* leaves out 10 executions/));
});

test("a table with too many groups gets no merges, and says so", async () => {
  const [columns, catalog] = wide(1501);
  const text = columns.map((name) => `select ${name} from Wide`).join("\n");
  const { tables, notes } = await findPartitions(text, { catalog: await catalog });
  expect([tables[0].groups.length, notes]).toEqual([
    1501,
    expect.arrayContaining([expect.stringContaining("no merges")]),
  ]);
});

test("a name's control characters do not reach the text", async () => {
  const catalog = await catalogOf(
    "create table [T\u001b[2J] ([k\u001b] int primary key, [a\u001b] int, [b\u001b] image)",
  );
  const { result } = await run("partition", "select [a\u001b] from [T\u001b[2J]", { catalog });
  expect(result).toContain("Group");
  expect(result).not.toContain("\u001b");
});
