import { expect, test } from "vitest";
import { bundledFor } from "../../metadata/releases.ts";
import { widthOf } from "../../metadata/sql-type.ts";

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
)("the width of %s is %s", (type, bytes) => expect(widthOf(type)).toBe(bytes));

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
