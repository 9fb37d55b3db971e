// Times one peer on the start of a log, in a process of its own. Loading it and reading the log are not counted.

import { readFileSync } from "node:fs";
import { loadBundled } from "../../metadata/bundled.ts";

async function sqlparser() {
  const peer = await import("@guanmingchiu/sqlparser-ts");
  await peer.init();
  return peer;
}

/** Each peer in its T-SQL dialect, and how many entries keep its run to some seconds. */
export const PEERS = {
  "sqlparser-ts validate": {
    entries: 100_000,
    load: async () => {
      const { validate } = await sqlparser();
      return (sql) => validate(sql, "mssql");
    },
  },
  "sqlparser-ts parse": {
    entries: 50_000,
    load: async () => {
      const { parse } = await sqlparser();
      return (sql) => parse(sql, "mssql");
    },
  },
  "node-sql-parser parse": {
    entries: 15_000,
    load: async () => {
      const parser = new (await import("node-sql-parser/build/transactsql.js")).default.Parser();
      return (sql) => parser.parse(sql, { database: "transactsql" });
    },
  },
  "polyglot analyzeQuery": {
    entries: 1500,
    load: async (catalogName) => {
      const { analyzeQuery, init } = await import("@polyglot-sql/sdk");
      await init();
      const catalog = await loadBundled(catalogName);
      const tables = new Map(
        catalog.objects.map(({ name, columns }) => [
          name.toLowerCase(),
          { name, columns: columns.map((column) => ({ name: column.name, type: column.type || "float" })) },
        ]),
      );
      // It reads the schema on every call, so it is given only the tables that the query mentions.
      return (sql) =>
        analyzeQuery(sql, {
          dialect: "tsql",
          schema: { tables: [...new Set(sql.toLowerCase().match(/\w+/g))].flatMap((word) => tables.get(word) ?? []) },
        }).success;
    },
  },
};

if (import.meta.main) {
  const [name, path, catalog] = process.argv.slice(2);
  const accepts = await PEERS[name].load(catalog);
  const statements = readFileSync(path, "utf8").trimEnd().split("\n").slice(0, PEERS[name].entries);
  let accepted = 0;
  const start = performance.now();
  for (const sql of statements) {
    try {
      if (accepts(sql)) accepted++;
    } catch {
      // A peer rejects an entry by throwing.
    }
  }
  console.log(JSON.stringify({ entries: statements.length, accepted, seconds: (performance.now() - start) / 1000 }));
}
