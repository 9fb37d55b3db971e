// biome-ignore format: a table
const FIXED = new Map(Object.entries({
  bit: 1, tinyint: 1, smallint: 2, int: 4, integer: 4, bigint: 8, real: 4, "double precision": 8, smallmoney: 4,
  money: 8, date: 3, smalldatetime: 4, datetime: 8, timestamp: 8, rowversion: 8, uniqueidentifier: 16,
  sysname: 256, hierarchyid: 892, sql_variant: 8016,
}));

const TIME_BASE = new Map(Object.entries({ time: 3, datetime2: 6, datetimeoffset: 8 }));
const NARROW_TEXT = /^(var)?(char|binary)$|^(character|char|binary)( varying)?$/;
const WIDE_TEXT = /^n(var)?char$|^(national (character|char)|nchar)( varying)?$/;

/** The bytes that SQL Server stores for a type: a variable type at its declared maximum, null where it has none. */
export function widthOf(type: string): number | null {
  const [, name = "", sizeText] = /^([^(]*?)\s*(?:\(\s*(\w+)[^)]*\))?$/.exec(type.toLowerCase()) ?? [];
  const size = sizeText === undefined ? undefined : Number(sizeText);
  if (Number.isNaN(size)) return null;
  if (name === "float") return size !== undefined && size <= 24 ? 4 : 8;
  if (name === "decimal" || name === "numeric" || name === "dec") {
    const precision = size ?? 18;
    return precision <= 9 ? 5 : precision <= 19 ? 9 : precision <= 28 ? 13 : 17;
  }
  const timeBase = TIME_BASE.get(name);
  if (timeBase !== undefined) return timeBase + ((size ?? 7) <= 2 ? 0 : (size ?? 7) <= 4 ? 1 : 2);
  // In a definition, a text type with no length holds one character.
  if (NARROW_TEXT.test(name)) return size ?? 1;
  if (WIDE_TEXT.test(name)) return 2 * (size ?? 1);
  return FIXED.get(name) ?? null;
}

const UNSIZED = /^(n?text|image|xml|json|vector|geography|geometry)$/;

export function isBuiltInType(type: string): boolean {
  const name = type.replace(/\(.*/, "");
  return UNSIZED.test(name) || widthOf(name) !== null;
}
