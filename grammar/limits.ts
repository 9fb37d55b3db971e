/** The longest entry that is read, in characters. */
export const MAX_ENTRY_LENGTH = 1024 * 1024;

/** The deepest nesting of parentheses, CASE, joins or blocks. */
export const MAX_DEPTH = 200;

/** The widest select list, stars expanded. It is SQL Server's own limit. */
export const MAX_SELECT_COLUMNS = 4096;

/** The most tables in one FROM clause. An unqualified name is looked up in each. */
export const MAX_FROM_TABLES = 1000;

/** The most columns that one entry or module may bind: each use counts, and so does each column behind a `*`. */
export const MAX_BOUND_COLUMNS = 150_000;

/** By how many characters the SQL in an entry's strings and own views, counted at each use, may outgrow the entry. */
export const MAX_INNER_GROWTH = 128 * 1024;
