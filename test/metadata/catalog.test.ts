import { expect, test } from "vitest";
import { bundledFor } from "../../metadata/releases.ts";
import { parseType } from "../../metadata/sql-type.ts";

test.each(
  Object.entries({
    real: 4,
    float: 8,
    "float(24)": 4,
    "numeric(20)": 13,
    "decimal(9,4)": 5,
    "varchar(32)": 32,
    "NVARCHAR(10)": 20,
    "datetime2(3)": 7,
    "varchar(max)": null,
    text: null,
    "": null,
  }),
)("the width of %s is %s", (type, bytes) => expect(parseType(type).bytes).toBe(bytes));

test.each([
  ["datetime2", "DATETIME2(7)", true],
  ["integer", "sys.int", true],
  ["numeric(9)", "dec(9, 0)", true],
  ["national character varying(128)", "sysname", true],
  ["float(24)", "real", true],
  ["double precision", "float(53)", true],
  ["rowversion", "timestamp", true],
  ["char", "character(1)", true],
  ["dbo.Phone", "phone", true],
  ["varchar(max)", "varchar(8000)", false],
  ["decimal(9,2)", "decimal(9)", false],
  ["vector(3)", "vector(4)", false],
])("whether %s and %s are one type is %s", (a, b, isSame) =>
  expect(parseType(a).spelling === parseType(b).spelling).toBe(isSame),
);

test.each(
  Object.entries({
    BESTDR1: "bestdr1",
    BestDR2: "bestdr7",
    BestDR14_SSD: "bestdr16",
    DR17: "bestdr19",
    BestDR20: "bestdr19",
    weblog: "bestdr19",
  }),
)("the database %s picks %s", (database, name) => expect(bundledFor(database)).toBe(name));
