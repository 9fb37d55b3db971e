import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, inChunks, linesOf, run, times } from "../helpers.ts";

const entry = (sql) => JSON.stringify([sql]);

describe("decision", () => {
  test.each([
    ["z not between 1 and 2", "a2.3,7,c1 a2.3,9,c2"],
    ["not (z > -1 or class not like 'a,b:%')", "a2.3,8,c-1 a2.4,1,c'a%2Cb%3A%25'"],
    ["plate in (1, 2) and z is not null and (z + 1) * 2 <> @Z", "a2.5,3,c1;c2 a2.3,12, (a2.3+c1)*c2,6,v@z"],
    ["dbo.fLabel(objID, default) = upper(class)", "f9(a2.2;cdefault),5,upper(a2.4)"],
    ["not exists (select 1 from Kind where value = plate) and z = 1", "q,14, a4.1,5,a2.5 a2.3,5,c1"],
  ])("%s", async (where, clauses) => {
    const { result } = await run("decision", `select 1 from Spec where ${where}`);
    expect(result.match(/(?<=^clause:).*/gm).join(" ")).toBe(clauses);
  });

  test("sources, and a count that leaves out the skipped", async () => {
    const { result } = await run(
      "decision",
      "select 1 from (select objID from Obj) d join fNear(1, -2, @r) N on n.objID = d.objID\nselect oops",
    );
    expect(linesOf(result)).toEqual([
      "from:from",
      "table:obj:obj",
      "ftable:n:fnear",
      "fparam:c1,c-2,v@r",
      "where:where",
      "clause:a7.1,5,a1.1",
      "************",
      "QryCnt:1",
    ]);
  });
});

test("debug lists names and constants in text order", async () => {
  const { trace } = await run(
    "debug",
    "declare @p int select top 5 abs(s.z) as a from Spec s where class = 'a:b' and plate = @p",
  );
  expect(linesOf(trace).slice(0, -1).join(" ")).toBe(
    "@p:variable 5:constant abs:function z:column a:alias Spec:table s:alias class:column 'a%3Ab':constant plate:column @p:variable",
  );
});

test.each([
  ["  select z  from Spec -- kept ", "  select z  from Spec -- kept "],
  ["select z -- why\r\nfrom Spec /* a\nb */ where class = '--'", "select z from Spec where class = '--'"],
  [
    "select z as 'a\nb' from Spec where class = N'a\nb'",
    "select z as 'a b' from Spec where class = (N'a' + nchar(10) + N'b')",
  ],
  [
    "select z from Spec\ngo\nexec sp_executesql N'select z -- c\nfrom Spec'",
    "select z from Spec ; exec sp_executesql N'select z from Spec '",
  ],
])("parsable writes %j on one line", async (sql, line) => {
  expect((await run("parsable", entry(sql))).result).toBe(`${line}\n`);
  expect((await run("parsable", line)).result).toBe(`${line}\n`);
});

test("output without dbname says which catalog to read it back with", async () => {
  const { summary } = await run("parsable", "dbname,sql\nBestDR14_SSD,select ra from PhotoObj", { catalog: null });
  expect(summary.notes.join()).toContain("--catalog bestdr16");
});

test("the summary counts prefixes that name another release", async () => {
  const { summary } = await run("bypass", "select ra from BestDR12..PhotoObj\nselect ra from BestDR16.dbo.PhotoObj", {
    catalog: "bestdr16",
  });
  expect(summary).toMatchObject({ otherRelease: 1, skipped: 0, unknownYields: 2 });
});

test("a skipped entry does not shift the row counts", async () => {
  const found = await run("bypass", "select z from Spec\nselect oops\nselect ra from Obj", {
    sideFiles: { rows: "1\r\n2\r\n3\r\n" },
  });
  expect([found.result, found.yield]).toEqual(["1,0,SPEC:Z(S),$$\n3,0,OBJ:RA(S),$$\n", "1\n3\n"]);
});

test("singletbl counts subqueries, functions and temp tables as sources", async () => {
  const kept = ["select 1 from Obj a, Obj b", "with c as (select ra from Obj) select dbo.fTypeName(1) from c"];
  const others = [
    "select (select 1 from Kind) from Obj",
    "select 1 from fNear(1, 2, 3)",
    "create table #t (a int) select 1 from Obj, #t",
  ];
  const log = [...kept, ...others, "select z from Spec"].join("\n");
  expect(linesOf((await run("singletbl", log, { table: "[dbo].obj" })).result)).toEqual(kept);
  expect(linesOf((await run("singletbl", log)).result)).toEqual([...kept, "select z from Spec"]);
});

test("randsel is uniform, and warns when the log is short", async () => {
  const log = [0, 1, 2, 3, 4].map((n) => `select ${n}`).join("\n");
  const picks = [0, 0, 0, 0, 0];
  for (let seed = 0; seed < 1000; seed++)
    for (const line of linesOf((await run("randsel", log, { select: 2, seed })).result)) picks[line.at(-1)]++;
  for (const count of picks) expect(Math.abs(count - 400)).toBeLessThan(55);
  expect((await run("randsel", log, { select: 9 })).summary.warnings).toHaveLength(1);
});

test("diffbypass compares sets, and refuses files of another length", async () => {
  const log = "select z from Spec\nselect oops\nselect ra from Obj";
  const if1 = "1,0,A:B(S),C:D(W),$$\n1,0,$$\n";
  const { result } = await run("diffbypass", log, { sideFiles: { if1, if2: "1,0,C:D(W),A:B(S),$$\n1,1,$$\n" } });
  expect(result).toMatch(/#2 mismatch: select ra from Obj\n.*mismatch: 1, aggregate mismatch: 1\n$/s);
  await expect(run("diffbypass", log, { sideFiles: { if1, if2: "1,0,$$" } })).rejects.toThrow(
    /if2 has 1 line, but the log has 2/,
  );
});

test("funcmeta follows calls", async () => {
  expect((await run("funcmeta", "")).tables).toBe("FLABEL,KIND\nFLABEL,OBJ\nFNEAR,OBJ\nFTYPENAME,KIND\n");
});

describe("elaptim", () => {
  test.each([
    ["SQL Server parse and compile time:", "SQL Server Execution Times:", "CPU time = 3 ms,  elapsed time = 4 ms."],
    [
      "Tiempo de análisis y compilación de SQL Server:",
      "Tiempos de ejecución de SQL Server:",
      "Tiempo de CPU = 3 ms, tiempo transcurrido = 4 ms.",
    ],
    [
      "Tempo di analisi e compilazione SQL Server:",
      "Tempo di esecuzione SQL Server:",
      "tempo di CPU = 3 ms, tempo trascorso = 4 ms.",
    ],
    [
      "SQL Server-Analyse- und Kompilierzeit:",
      "SQL Server-Ausführungszeiten:",
      ", CPU-Zeit = 3 ms, verstrichene Zeit = 4 ms.",
    ],
    [
      "Temps d'analyse et de compilation de SQL Server :",
      "SQL Server - Temps d'exécution :",
      "Temps UC = 3 ms, temps écoulé = 4 ms.",
    ],
    [
      "Время синтаксического анализа и компиляции SQL Server:",
      "Время работы SQL Server:",
      "Время ЦП = 3 мс, затраченное время = 4 мс.",
    ],
  ])("%s", async (compile, execute, line) => {
    expect((await run("elaptim", [compile, line, execute, line].join("\n"), { skip: 0 })).result).toBe("3,4\n");
  });

  const compile = "SQL Server parse and compile time: \n   CPU time = 1 ms, elapsed time = 2 ms.";
  const messages = [compile, times([5, 6]), `Table 'T'. ${"Scan count 1, ".repeat(99)}`, compile, times([70, 80])];
  test.each(
    Object.entries({
      "a printed list": `[${messages.map((message) => `('01000', '${message.replaceAll("\n", "\\n")}')`).join(", ")}]`,
      "joined messages": messages.join(" ").replaceAll("\n", ""),
      "joined, but broken after each heading": messages.map((message) => message.trim()).join(" "),
      "JSON with escapes": String.raw`["SQL Server-Ausf\u00fchrungszeiten:\r\n CPU-Zeit = 5\u00a0ms, verstrichene Zeit = 6 ms.", ${JSON.stringify(times([70, 80]))}]`,
    }),
  )("reads many blocks on a line: %s", async (_, log) => {
    for (const content of [log, inChunks(log, 1)])
      expect((await run("elaptim", content, { skip: 0 })).result).toBe("5,6\n70,80\n");
  });

  test("loses nothing from a line of megabytes", async () => {
    const log = JSON.stringify(Array(40_000).fill(times([5, 6])));
    expect((await run("elaptim", log)).summary.entries).toBe(40_000);
  });

  test("says when all is dropped, a pair is incomplete, or a block is cut off", async () => {
    expect((await run("elaptim", times([1, 2]))).summary.warnings.join()).toContain("--skip 0");
    expect((await run("elaptimpr", times([1, 2]), { skip: 0 })).summary.warnings.join()).toContain("incomplete");
    await expect(run("elaptim", times([1, 2]).slice(0, 50))).rejects.toThrow(/no readable times/);
  });
});

describe("plans", () => {
  const text = readFileSync(fixture("plan.txt"), "utf8");
  const xml = readFileSync(fixture("plan.sqlplan"), "utf8");
  test.each(
    Object.entries({
      text,
      "no header": text.slice(text.indexOf("\n")),
      tabs: text.replaceAll("$", "\t"),
      padded: text.replaceAll("$", "  $ "),
      xml,
    }),
  )("%s", async (_, plan) => {
    expect((await run("optrows", inChunks(plan, 7))).result).toBe("1250.5\n1\n");
    expect((await run("optio", `${plan}\n${plan}`)).result).toBe("0.3\n0.0000001\n".repeat(2));
  });

  const plan = (rows, io, inner = "") =>
    `<QueryPlan><RelOp EstimateRows="${rows}" EstimateIO="${io}">${inner}</RelOp></QueryPlan>`;
  const next = `<StmtSimple StatementEstRows="20">${plan(20, 0.2)}</StmtSimple>`;
  const cursor = (...plans) =>
    `<StmtCursor><CursorPlan>${plans.map((one) => `<Operation>${one}</Operation>`).join("")}</CursorPlan></StmtCursor>`;
  const row = (type, rows, io) => `x$1$1$0$NULL$NULL$NULL$NULL$${rows}$${io}$NULL$NULL$NULL$NULL$NULL$${type}$0$NULL\n`;
  test.each(
    Object.entries({
      "a cursor": `<ShowPlanXML>${cursor(plan(30, 0.3))}${next}</ShowPlanXML>`,
      "a keyset cursor, and its OPEN": `<ShowPlanXML>${cursor(plan(30, 0.1, '<RelOp EstimateRows="9" EstimateIO="0.1"/>'), plan(1, 0.1))}${cursor()}${next}</ShowPlanXML>`,
      "an IF on a query": `<ShowPlanXML><StmtCond><Condition>${plan(30, 0.3)}</Condition><Then>${next}</Then></StmtCond></ShowPlanXML>`,
      "a cursor in text":
        row("DECLARE CURSOR", "NULL", "NULL") +
        row("PLAN_ROW", 30, 0.3) +
        row("SELECT", 20, "NULL") +
        row("PLAN_ROW", 20, 0.2),
    }),
  )("%s has its first operator's rows", async (_, log) => {
    expect((await run("optrows", log)).result).toBe("30\n20\n");
    expect((await run("optio", log)).result).toBe("0.3\n0.2\n");
  });

  test.each([text, xml])("a plan that is cut off is refused (%#)", (plan) =>
    expect(run("optio", plan.slice(0, -40))).rejects.toThrow(/no estimates|well-formed/),
  );
});
