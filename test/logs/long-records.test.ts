import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { inChunks, read } from "../helpers.ts";

const query = (length, gap = " ") => `select a from t where b in (${`1234567,${gap}`.repeat(length / 9)}1)`;
const LONG = query(300_000);
const TALL = query(300_000, "\n");
const SHORT = "select c from t";
const jsonLines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
const event = (sql) =>
  `<event name="sql_batch_completed" package="sqlserver" timestamp="2026-03-02T10:00:00Z"><data name="batch_text"><value>${sql}</value></data></event>`;
const texts = ({ entries }) => entries.map(({ sql, fault }) => fault?.code ?? sql);

test.each([
  ["objects on lines", "json", jsonLines({ sql: LONG }, { sql: SHORT }), [LONG, SHORT]],
  ["strings on lines", "json", jsonLines(LONG, SHORT), [LONG, SHORT]],
  ["lines of which one is broken", "json", `${jsonLines({ sql: LONG })}{"sql":\n"${SHORT}"`, [LONG, "syntax", SHORT]],
  ["an array", "json", JSON.stringify([LONG, SHORT]), [LONG, SHORT]],
  ["a lone object", "json", JSON.stringify({ value: [{ note: LONG }], sql: SHORT }), [SHORT]],
  [
    "events in JSON",
    "json",
    jsonLines({ statement: LONG, name: "rpc_starting" }, { statement: LONG, name: "rpc_completed" }),
    [LONG],
  ],
  ["events in CSV", "csv", `statement,name\n"${TALL}",rpc_starting\n"${TALL}",rpc_completed\n`, [TALL]],
  ["XML behind a long cell", "xml", `note,event_data\n"${LONG}",${event(SHORT)}\n`, [SHORT]],
  ["XML", "xml", `<events>${event(LONG)}${event(SHORT)}</events>`, [LONG, SHORT]],
  ["a string past the limit", "json", jsonLines(query(3e6), SHORT), ["limit", SHORT]],
  ["an object past the limit", "json", jsonLines({ sql: query(3e6) }, SHORT, SHORT), ["limit", SHORT, SHORT]],
])("a long first record does not hide the form: %s", async (_, format, log, expected) => {
  for (const content of [log, inChunks(log, 4099), gzipSync(log), Buffer.from(log, "utf16le")]) {
    const found = await read(content);
    expect(found.format).toBe(format);
    expect(texts(found)).toEqual(expected);
  }
});
