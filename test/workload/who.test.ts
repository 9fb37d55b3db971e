import { expect, test } from "vitest";
import { findUsers } from "../../workload/index.ts";
import { app, appWith, cli, run, scratch } from "../helpers.ts";
import { xe } from "../logs/captures/writers.ts";

const who = (of, log = "", catalog = app) => findUsers(log, { catalog, of });

test("lists templates with their executions, role, path, clients and last time", async () => {
  const log = xe([
    { sql: "select email from Client", login: "ann" },
    { sql: "exec FindCustomer 'a'", login: "web" },
    { sql: "exec FindCustomer 'b'", login: "app" },
    { sql: "select name from Customer" },
  ]);
  expect(await who("[dbo].[customer].EMAIL", log)).toMatchObject({
    of: "Customer.email",
    templates: [
      {
        template: "exec findcustomer ?",
        executions: 2,
        role: "W",
        writes: [],
        via: ["FindCustomer"],
        logins: ["app", "web"],
        applications: [],
        last: "2026-03-02T09:00:02.000Z",
      },
      { template: "select email from client", executions: 1, role: "S", via: [], logins: ["ann"] },
    ],
    dependents: [{ name: "FindCustomer", kind: "procedure" }],
    doubtful: [],
    coverage: { executions: 4, skipped: 0, incomplete: 0 },
  });
});

test.each([
  [
    "Sales.Orders.note",
    "exec CloseAccount 1",
    { role: null, writes: ["update"], via: ["CloseAccount", "Sales.Cancel"] },
  ],
  ["Sales.Orders.net", "select dbo.Debt(1)", { role: "F", via: ["Debt"] }],
  ["Sales.Pending.note", "update Sales.Pending set note = ''", { role: null, writes: ["update"] }],
  ["Sales.Pending", "select count(*) from Sales.PendingNotes", { role: "W", via: ["Sales.PendingNotes"] }],
  ["Delivery", "exec Countdown 1", { role: "W", writes: ["delete"], via: ["Countdown"] }],
  ["Sales.Cancel", "exec CloseAccount 1", { role: null, writes: [], via: ["CloseAccount"] }],
  ["LogPrice", "update Stock set units = 1", { role: null, via: [] }],
  ["Client", "select name from Customer", { role: "S" }],
])("%s in %s", async (of, sql, way) => expect((await who(of, sql)).templates).toMatchObject([way]));

test.each([
  ["Sales.Orders.net", ["Debt", "Sales.Orders.total", "Sales.Pending", "Sales.PendingNotes"]],
  [
    "Sales.Orders.status",
    ["CloseAccount", "Sales.Cancel", "Sales.Pending", "Sales.PendingNotes", "default of Sales.Orders", "ix_placed"],
  ],
  ["Customer.id", ["FindCustomer", "PhonesOf", "fk_customer", "primary key of Customer"]],
  ["PriceLog", ["LogPrice"]],
  ["Sales.Cancel", ["CloseAccount"]],
  ["Legacy.label", ["NeverCalled", "Stars"]],
  ["Legacy.code", ["Codes", "Stars"]],
])("what needs %s", async (of, expected) => {
  const catalog = await appWith(
    "create view Stars as select * from Legacy\ngo\ncreate proc Codes as select code from Stars",
  );
  expect((await who(of, "", catalog)).dependents.map(({ name }) => name).sort()).toEqual(expected);
});

test("unseen text that holds the name is doubtful, called or not", async () => {
  const { templates, doubtful } = await who("Region.manager", "exec SearchRegions 'x'\nselect * from Region, Gone");
  expect([templates, doubtful.map(({ template, module }) => template ?? module)]).toEqual([
    [],
    ["exec searchregions ?", "select * from Region, Gone", "SearchRegions"],
  ]);
});

test.each([
  ["Customer.emial", /Customer has no column emial. Did you mean Customer.email\?/],
  ["Custmer.email", /Did you mean Customer.email\?/],
  ["Orders", /Did you mean Sales.Orders\?/],
  ["Orders.tax", /Did you mean Sales.Orders.tax\?/],
  ["sku", /Stock.sku or Delivery.sku/],
  ["FindCustmer", /Did you mean FindCustomer\?/],
  ["", /nothing named/],
])("%j gets the near miss", (of, message) => expect(who(of)).rejects.toThrow(message));

test("text stays text", async () => {
  const { result } = await run("who", JSON.stringify([{ sql: "select fax from Customer", login: "\x1b[2Jx" }]), {
    catalog: app,
    of: ["Customer.fax"],
  });
  expect(result).toContain("by \ufffd[2Jx");
});

test.each([
  ["alter table T drop column a", 1],
  ["alter table T drop column b", 1],
  ["alter table T drop column c", 1],
  ["alter table T add d int", 0],
  ["alter table T drop column d", 2],
])("the command exits after %s with %i", (change, status) => {
  const cwd = scratch({
    "s.sql": "create table T (a int, b int default 0, c int)\ngo\ncreate view V as select c from T",
    "m/V1.sql": change,
  });
  expect(cli(["impact", "--catalog", "s.sql", "--change", "m"], "select a from T", { cwd }).status).toBe(status);
});

test("each --of gets the answer that it gets alone", () => {
  const cwd = scratch({ "s.sql": "create table Acct (name int, fax int)" });
  const log = "select fax from Acct\nselect name from Acct\nselect name from Gone";
  const ask = (...names) =>
    cli(["who", "--catalog", "s.sql", "--format", "json", ...names.flatMap((name) => ["--of", name])], log, { cwd })
      .stdout;
  expect(ask("Acct.fax", "Acct.name")).toBe(ask("Acct.fax") + ask("Acct.name"));
  expect(JSON.parse(ask("Acct.name")).doubtful).toHaveLength(1);
});
