import * as fc from "fast-check";
import { casesIn } from "../helpers.ts";
import { tokensOf } from "./queries.ts";

// Generators of statements against the small application.

const TABLES = {
  Customer: "id name email phone fax region credit",
  Client: "id name email",
  "Sales.Orders": "id customer placed net tax total status note",
  "Sales.Pending": "id customer total note",
  "Sales.PendingNotes": "id note",
  Stock: "sku units price shelf",
  Delivery: "sku units arrived",
  Region: "code name manager",
  Legacy: "code label",
};

const source = fc.constantFrom(...Object.keys(TABLES)).chain((table) => {
  const column = fc.constantFrom(...TABLES[table].split(" "));
  return fc.record({ table: fc.constant(table), a: column, b: column, c: column });
});

/** A query whose columns all have names, so that it can be a view. */
export const appQuery = fc
  .tuple(source, source, fc.nat(10), fc.nat(99))
  .map(
    ([s, t, shape, n]) =>
      [
        `select ${s.a} from ${s.table} where ${s.b} = ${n}`,
        `select * from ${s.table}`,
        `select count(*) n from ${s.table}`,
        `select max(${s.a}) m from ${s.table} group by ${s.b} having min(${s.c}) > ${n}`,
        `select x.${s.a} p, dbo.Debt(y.${t.a}) q from ${s.table} x join ${t.table} y on y.${t.b} = x.${s.b}`,
        `select p from (select ${s.a} p, ${s.b} q, ${s.c} + 1 r from ${s.table}) d where r > ${n}`,
        `select ${s.a} from ${s.table} union select ${t.a} from ${t.table}`,
        `select x.${s.a} from ${s.table} x where exists (select y.${t.a} from ${t.table} y where y.${t.b} = x.${s.b})`,
        `with c as (select * from ${s.table}) select top ${n} ${s.a} from c order by ${s.b}`,
        `select (select max(y.${t.a}) from ${t.table} y) p, rank() over (order by x.${s.a}) q from ${s.table} x`,
        `select distinct 1 k from (select * from ${s.table} except select * from ${s.table}) d`,
      ][shape],
  );

const write = fc
  .tuple(source, source, fc.nat(4), fc.nat(99))
  .map(
    ([s, t, shape, n]) =>
      [
        `update ${s.table} set ${s.a} = ${n} where ${s.b} = 'x'`,
        `delete x from ${s.table} x join ${t.table} y on y.${t.a} = x.${s.a}`,
        `insert ${s.table} (${s.a}) select ${t.a} from ${t.table}`,
        `update x set ${s.a} = y.${t.a} output deleted.${s.b} from ${s.table} x, ${t.table} y`,
        `exec ${["FindCustomer 'a'", "CloseAccount 1", "SearchRegions 'name'", "LowStock", "Countdown 2"][n % 5]}`,
      ][shape],
  );

const cases = casesIn("app/access.jsonl").map(({ sql }) => sql);
/** These are valid only at the start of a batch. */
const isOpening = (sql) => /^(\(|FindCustomer)/.test(sql);

export const appStatement = fc.oneof(appQuery, write, fc.constantFrom(...cases.filter((sql) => !isOpening(sql))));

export const damagedStatement = fc
  .tuple(
    appStatement,
    fc.nat(),
    fc.nat(2),
    fc.constantFrom("", "oops", "(", "#t", "output", "from", "Stock", "*", "@v"),
  )
  .map(([sql, at, dropped, added]) =>
    tokensOf(sql)
      .toSpliced(at % tokensOf(sql).length, dropped, added)
      .join(" "),
  );
