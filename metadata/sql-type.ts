import { memoize } from "./cache.ts";

/** A data type, parsed from the text that a script, a server or a catalog gives. */
export interface SqlType {
  /** A built-in type's name as the server reports it: `int` for `integer`. A user's type is named as a catalog's key is. */
  readonly name: string;
  readonly isBuiltIn: boolean;
  /** Whether the text gives a length or a precision. */
  readonly isSized: boolean;
  /** The length or precision, or its default. It is Infinity for `max`, and NaN where it is unknown. */
  readonly size: number;
  /** The same for all texts of one type, such as `datetime2` and `datetime2(7)`. */
  readonly spelling: string;
  /** What SQL Server stores: a variable type at its declared maximum, and null where it has none. */
  readonly bytes: number | null;
}

// biome-ignore format: a table
const SYNONYMS = new Map(Object.entries({
  integer: "int", dec: "decimal", rowversion: "timestamp", "double precision": "float", sysname: "nvarchar",
  character: "char", "char varying": "varchar", "character varying": "varchar", "binary varying": "varbinary",
  "national char": "nchar", "national character": "nchar", "national text": "ntext", "nchar varying": "nvarchar",
  "national char varying": "nvarchar", "national character varying": "nvarchar",
}));

// biome-ignore format: a table
const FIXED_BYTES = new Map<string, number | null>(Object.entries({
  bit: 1, tinyint: 1, smallint: 2, int: 4, bigint: 8, real: 4, float: 8, smallmoney: 4, money: 8, date: 3,
  smalldatetime: 4, datetime: 8, timestamp: 8, uniqueidentifier: 16, hierarchyid: 892, sql_variant: 8016,
  text: null, ntext: null, image: null, xml: null, json: null, vector: null, geography: null, geometry: null,
}));

/** The bytes of the time types at their lowest precision. */
const TIME_BYTES = new Map(Object.entries({ time: 3, datetime2: 6, datetimeoffset: 8 }));

export const hasLength = (name: string): boolean => /^(n?(var)?char|(var)?binary)$/.test(name);
const isDecimal = (name: string): boolean => name === "decimal" || name === "numeric";

function bytesOf(name: string, size: number): number | null {
  const time = TIME_BYTES.get(name);
  if (!Number.isFinite(size)) return null;
  if (isDecimal(name)) return size <= 9 ? 5 : size <= 19 ? 9 : size <= 28 ? 13 : 17;
  if (time !== undefined) return time + (size <= 2 ? 0 : size <= 4 ? 1 : 2);
  return hasLength(name) ? size * (name.startsWith("n") ? 2 : 1) : (FIXED_BYTES.get(name) ?? null);
}

function readType(text: string): SqlType {
  const [, schema, written = "", list] = /^(dbo\.|sys\.)?([^(]*?)\s*(?:\((.*)\))?$/s.exec(text.toLowerCase()) ?? [];
  const [given, scale = "0"] = list?.split(",").map((part) => part.trim()) ?? [];
  let name = schema === "dbo." ? written : (SYNONYMS.get(written) ?? written);
  const usual = written === "sysname" ? 128 : isDecimal(name) ? 18 : TIME_BYTES.has(name) ? 7 : 1;
  const size = given === undefined ? usual : given === "max" ? Number.POSITIVE_INFINITY : Number(given);
  if (name === "float" && given !== undefined && size <= 24) name = "real";
  const takesSize = hasLength(name) || isDecimal(name) || TIME_BYTES.has(name);
  const isBuiltIn = schema !== "dbo." && (takesSize || FIXED_BYTES.has(name));
  const sizes = takesSize ? size : /^(float|real)$/.test(name) ? "" : (list ?? "");
  const spelling = isDecimal(name) ? `decimal(${size},${scale})` : `${name}(${sizes})`;
  const bytes = isBuiltIn ? bytesOf(name, size) : null;
  return { name, isBuiltIn, isSized: given !== undefined, size, spelling, bytes };
}

/** A schema has few distinct types, so each text is parsed once. */
export const parseType: (text: string) => SqlType = memoize(4096, () => 1, readType);

/** A type as a script would write it, from the parts that the server lists. `?` stands for a part that it left out. */
export function typeText(name: string, length = Number.NaN, precision = Number.NaN, scale = Number.NaN): string {
  const part = (value: number): string => (Number.isNaN(value) ? "?" : value < 0 ? "max" : String(value));
  if (hasLength(name)) return `${name}(${part(length)})`;
  if (isDecimal(name)) return `${name}(${part(precision)},${scale || 0})`;
  return TIME_BYTES.has(name) && !Number.isNaN(scale) ? `${name}(${scale})` : name;
}
