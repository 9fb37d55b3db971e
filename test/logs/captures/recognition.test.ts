import { expect, test } from "vitest";
import { readingLines } from "../../../logs/captures/reading.ts";
import { read } from "../../helpers.ts";
import { table } from "./writers.ts";

const SQL = "select ra from Obj";

test("what row_count means is said with the reading, and is no note", async () => {
  const { notes, readings } = await read(table([{ name: "rpc_completed", statement: SQL, row_count: 3 }]));
  expect([notes, readingLines(readings[0])[1]]).toEqual([
    [],
    expect.stringMatching(/^ {2}row_count counts rows affected/),
  ]);
});
