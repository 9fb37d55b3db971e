import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compileCatalog } from "../../schema/files.ts";
import { readCatalog } from "../../workload/index.ts";
import { accessResult, app, appScript, cli, queryCases, scratch, sqlFixture } from "../helpers.ts";

// The records here are written from Microsoft's description of the catalog views, not taken from a server.

function pack(records, kind = "schema") {
  return records.flatMap((record, at) => {
    const hex = Buffer.from(JSON.stringify(record), "utf16le").toString("hex").toUpperCase();
    const parts = hex.match(/.{1,192}/g);
    return parts.map((part, n) => `autoparse:${kind}:${at + 1}:${records.length}:${n + 1}:${parts.length}:${part}`);
  });
}

/** From `name type bytes`, with `!` after a column that is not nullable. */
function column(text, more = {}) {
  const [name, type, bytes] = text.replace("!", "").split(" ");
  return {
    name,
    type,
    max_length: Number(bytes ?? 4),
    precision: 0,
    scale: 0,
    is_nullable: !text.includes("!"),
    ...more,
  };
}
const columns = (text) => text.split(", ").map((own) => column(own));
const named = (...names) => names.map((name) => ({ name }));
const object = (id, type, path, more = {}) => {
  const [name, schema = "dbo"] = path.split(".").reverse();
  return { record: "object", id, type, schema, name, ...more };
};
const constraint = (parent, kind, names, more = {}) => ({
  record: "constraint",
  parent,
  kind,
  columns: named(...names),
  ...more,
});
const DATABASE = { record: "database", name: "App", sees_all: 1 };
const ID = column("id int!", { is_identity: true });

const modules = appScript
  .split(/^GO$/m)
  .slice(1, -1)
  .map((definition, at) => {
    const [, word, name] = /(VIEW|FUNCTION|TRIGGER|PROC)\w* ([\w.]+)/.exec(definition);
    const type = { VIEW: "V", FUNCTION: "FN", TRIGGER: "TR", PROC: "P" }[word];
    const trigger = type === "TR" && { parent: 3, is_instead_of_trigger: false, events: named("UPDATE") };
    return object(20 + at, type, name, { definition, uses_quoted_identifier: true, ...trigger });
  });

const APP = [
  DATABASE,
  { record: "type", schema: "dbo", name: "IdList", max_length: -1, precision: 0, scale: 0, columns: columns("id int") },
  object(1, "U", "Customer", {
    rows: 1200,
    columns: [
      ID,
      ...columns("name nvarchar 160!, email varchar 120, phone varchar 20, fax varchar 20, region int!"),
      ...columns("credit money, stamp timestamp!"),
    ],
  }),
  object(2, "U", "Sales.Orders", {
    rows: 5_000_000_000,
    columns: [
      ID,
      ...columns("customer int!, placed date!, net money!, tax money!"),
      column("total money", { computed: "([net]+[tax])" }),
      ...columns("status tinyint!, note nvarchar 400"),
    ],
  }),
  object(3, "U", "Stock", { rows: 0, columns: columns("sku varchar 12!, units int!, price money, shelf char 4") }),
  object(4, "U", "Delivery", { columns: columns("sku varchar 12, units int, arrived date") }),
  object(5, "U", "PriceLog", { columns: columns("sku varchar 12, was money, changed datetime") }),
  object(6, "U", "Region", { columns: columns("code int, name nvarchar 80, manager nvarchar 160") }),
  object(7, "U", "Legacy", { columns: columns("code int, label varchar 20") }),
  object(8, "SN", "Client", { target_schema: "dbo", target_name: "Customer" }),
  ...modules,
  constraint(1, "primary key", ["id"]),
  constraint(2, "primary key", ["id"]),
  constraint(3, "primary key", ["sku"]),
  constraint(2, "index", ["placed", "status"], { name: "ix_placed" }),
  constraint(2, "foreign key", [], { name: "fk_customer", target: 1, columns: [{ name: "customer", target: "id" }] }),
  constraint(1, "default", ["region"], { name: "df_region", expression: "((0))" }),
  constraint(2, "default", ["status"], { expression: "((0))" }),
];

const lines = pack(APP);
const compile = (content) => compileCatalog([{ name: "schema.txt", content }]);
const compileRecords = (...records) => compile(pack([DATABASE, ...records]).join("\n"));

/** Leaves out what a server spells or orders in its own way, and the NOT NULL that a script only implies. */
function comparable(document) {
  const text = JSON.stringify(document).replaceAll("((0))", "0").replace("([net]+[tax])", "net + tax");
  const copy = JSON.parse(text.replace('"timestamp"', '"rowversion"'));
  for (const own of copy.objects) {
    delete own.rows;
    own.constraints?.sort((a, b) => a.kind.localeCompare(b.kind));
    own.traits = own.traits?.flatMap(([name, traits]) =>
      /^(sku|stamp)$/.test(name) ? [] : [[name, name === "id" ? traits.slice(0, 1) : traits]],
    );
  }
  return copy;
}

const windows = (all) => `${all.join("\r\n")}\r\n`;
const padded = ["line", "-".repeat(255), ...lines].map((line) => line.padEnd(255));

describe.each(
  Object.entries({
    "a saved grid": `\ufeff${windows(lines)}`,
    "a saved grid with a header and quotes": windows(["line", ...lines].map((line) => `"${line}"`)),
    "results to text, in UTF-16": Buffer.from(
      `\ufeff${windows([...padded, "", `(${lines.length} rows affected)`, "", "Completion time: 2024-05-06T10:00:00"])}`,
      "utf16le",
    ),
    sqlcmd: [
      "Changed database context to 'App'.",
      "line",
      "----",
      ...lines,
      "",
      `(${lines.length} rows affected)`,
    ].join("\n"),
  }),
)("%s", (_, content) => {
  test("gives the script's catalog, with row counts", async () => {
    const { document, warnings } = await compile(content);
    expect(warnings).toEqual([]);
    expect(comparable(document)).toEqual(comparable((await compile(appScript)).document));
    expect(document.objects.slice(0, 4).map(({ rows }) => rows)).toEqual([1200, 5_000_000_000, 0, undefined]);
  });
});

test("an export gives the script's accesses", async () => {
  const catalog = await readCatalog([{ name: "schema.txt", content: windows(lines) }], "app");
  for (const { sql } of queryCases("app/access.jsonl"))
    expect(await accessResult(sql, { catalog }), sql).toEqual(await accessResult(sql, { catalog: app }));
});

test("--catalog reads an export", () => {
  const path = join(scratch({ "schema.csv": windows(lines) }), "schema.csv");
  expect(cli(["bypass", "--catalog", path], "select fax from Client")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/CUSTOMER:FAX/),
  });
});

const T = object(1, "U", "Sales.T", { columns: columns("a int, b int") });

test("a module has the server's name, schema and setting, whatever its text says", async () => {
  const definition = '-- Moved since.\nCREATE VIEW Old AS SELECT a FROM T WHERE b = "1"';
  const { document, warnings } = await compileRecords(
    T,
    object(2, "V", "Sales.New", { definition, uses_quoted_identifier: false }),
  );
  expect(warnings).toEqual([]);
  expect(document.objects[1]).toMatchObject({
    name: "Sales.New",
    columns: [["a", "int", 4, 1, [["Sales.T", "a"]]]],
    uses: [["Sales.T", "b"]],
  });
});

test("a module without text is kept, and survives compiling", async () => {
  const { document, warnings } = await compileRecords(
    object(9, "TR", "Sales.Guard", { parent: 2, is_instead_of_trigger: true, events: named("DELETE", "INSERT") }),
    object(2, "V", "Sales.Secret", { columns: columns("a int") }),
    object(3, "FT", "Split", { columns: columns("item nvarchar -1") }),
    object(4, "AF", "Concat", { returns: [column("r nvarchar 20")] }),
    object(5, "P", "Hidden"),
    object(6, "V", "Odd", { definition: "CREATE VIEW Odd AS SELECT FROM", columns: columns("x int") }),
  );
  expect(warnings).toHaveLength(6);
  expect(document.objects).toMatchObject([
    { name: "Sales.Secret", kind: "view", columns: [["a", "int", 4, 1]], triggers: ["Sales.Guard"] },
    { name: "Split", kind: "table function", columns: [["item", "nvarchar(max)", null, 1]] },
    { name: "Odd", kind: "view" },
    { name: "Concat", kind: "scalar function", returns: "nvarchar(10)", aggregate: true },
  ]);
  expect(document.objects.every(({ incomplete }) => incomplete)).toBe(true);
  expect(document.objects.flatMap(({ definition }) => definition?.sql ?? [])).toEqual([
    "CREATE VIEW Odd AS SELECT FROM",
  ]);
  expect(document.routines).toEqual([
    {
      name: "Sales.Guard",
      kind: "trigger",
      trigger: { table: "Sales.Secret", insteadOf: true, verbs: ["insert", "delete"] },
    },
    { name: "Hidden", kind: "procedure" },
  ]);
  const catalog = await readCatalog([{ name: "c.json", content: JSON.stringify(document) }], "c");
  expect(JSON.stringify(await accessResult("exec Hidden", { catalog }))).toContain("encrypted");
});

test("history, traits, types and graph tables come out as from a script", async () => {
  const period = (name, generated_always_type) =>
    column(`${name} datetime2!`, { scale: 3, is_hidden: true, generated_always_type });
  const own = [
    column("g uniqueidentifier", { is_rowguidcol: true }),
    column("d decimal", { precision: 12, scale: 2, is_sparse: true }),
    column("c varchar 9"),
    period("s", 1),
    period("e", 2),
  ];
  const { document } = await compileRecords(
    { record: "type", schema: "dbo", ...column("Code varchar 9") },
    object(1, "U", "H", { columns: own }),
    object(2, "U", "V", { columns: own, history: 1 }),
    object(3, "U", "N", {
      columns: columns(`graph_id_${"A".repeat(32)} bigint, $node_id_${"B".repeat(32)} nvarchar, a int`),
    }),
    constraint(2, "check", [], { name: "ck", expression: "([d]>(0))" }),
    constraint(2, "period", ["s", "e"], { name: "period" }),
  );
  const script = await compile(sqlFixture("schema/temporal-and-graph-tables"));
  script.document.objects[1].constraints[0].expression = "([d]>(0))";
  expect(document).toEqual(script.document);
});

test("whatever is left out gets a warning", async () => {
  const { warnings } = await compile(
    pack([
      { ...DATABASE, sees_all: 0 },
      object(1, "U", "T", { columns: columns("a int, A int") }),
      object(2, "U", "t", { columns: columns("a int") }),
      object(3, "TR", "OnTwin", { parent: 2 }),
      object(4, "SP", "Tenants"),
      object(5, "SN", "Far", { target_server: "Other", target_schema: "dbo", target_name: "T" }),
    ]).join("\n"),
  );
  const expected = ["T.A is left out", "t is left out", "Tenants", "OnTwin", "VIEW DEFINITION", "Far"];
  expect(warnings).toEqual(expected.map((text) => expect.stringContaining(text)));
});

test.each([
  ["its end cut off", lines.slice(0, -9).join("\n"), /schema.txt: \d+ records are missing.*cut off/],
  ["its start cut off", lines.slice(3).join("\n"), /missing/],
  ["a line gone", lines.toSpliced(12, 1).join("\n"), /1 record is missing/],
  ["its last line cut", lines.join("\n").slice(0, -4), /record \d+ of the export is cut off/],
  ["every line cut", lines.map((line) => line.slice(0, 80)).join("\n"), /cut off/],
  ["a record of another shape", pack([{ record: "object" }]).join("\n"), /damaged/],
  ["another after it", [...lines, ...lines].join("\n"), /more than one export/],
  ["a workload in it", pack([{ text: "select 1" }], "plan-cache").join("\n"), /is a log/],
])("an export with %s is refused", async (_, content, cause) => {
  await expect(compile(content)).rejects.toThrow(cause);
});
