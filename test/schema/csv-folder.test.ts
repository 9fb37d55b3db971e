import { expect, test } from "vitest";
import { compileCsvFolder } from "../../schema/csv-folder.ts";

const folder = { objects: "object,kind\nT,table", columns: "object,column,type\nT,a,int", dependencies: undefined };

test("a CSV folder may have titles, semicolons, any case and ids", () => {
  const { objects } = compileCsvFolder({ ...folder, objects: "Objects\n\nID;Object;Kind\n24;dbo.T;Table\n;;\n" });
  expect(objects).toMatchObject([{ name: "T", id: 24, columns: [["a", "int", 4, 1]] }]);
});

test.each([
  [{ objects: "object,kind\nT,tabel" }, /objects.csv, line 2: kind must be/],
  [{ objects: "name\nT" }, /needs a header/],
  [{ objects: "object,kind" }, /no objects/],
  [{ columns: "object,column\nU,a" }, /"U" is not in objects.csv/],
  [{ columns: "object,column\nT,a\nT,A" }, /line 3: T.A is listed twice/],
  [{ columns: "object,column,type\nT,a,decimal(9,4)" }, /more cells than the header/],
  [{ dependencies: "object,uses,column\nT,T,b" }, /T.b is not in columns.csv/],
])("a CSV folder with %j is refused", (change, message) => {
  expect(() => compileCsvFolder({ ...folder, ...change })).toThrow(message);
});
