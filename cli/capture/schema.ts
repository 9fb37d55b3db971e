import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { howToSave, packed, record } from "./packing.ts";

// Each kind of record is a branch of one UNION ALL. schema/export-records.ts has their shapes.

/** The built-in type of a column or parameter, whose row of sys.types is `ty`. */
const typeOf = (row: string): string =>
  `TYPE_NAME(CASE WHEN ty.is_user_defined = 0 OR ty.is_assembly_type = 1 THEN ${row}.user_type_id ELSE ${row}.system_type_id END) AS [type],
          ${row}.max_length, ${row}.[precision], ${row}.scale`;

const columnsOf = (id: string): string =>
  `(SELECT c.name, ${typeOf("c")}, c.is_nullable, c.is_identity, c.is_hidden, c.is_sparse,
          c.is_column_set, c.is_rowguidcol, c.generated_always_type, cc.definition AS computed
        FROM sys.columns AS c
        LEFT JOIN sys.types AS ty ON ty.user_type_id = c.user_type_id
        LEFT JOIN sys.computed_columns AS cc ON cc.object_id = c.object_id AND cc.column_id = c.column_id
        WHERE c.object_id = ${id} ORDER BY c.column_id FOR JSON PATH) AS [columns]`;

const DATABASE = `0 AS position, ${record(`'database' AS record, DB_NAME() AS name,
      HAS_PERMS_BY_NAME(QUOTENAME(DB_NAME()), 'DATABASE', 'VIEW DEFINITION') AS sees_all`)}`;

const TYPES = `ut.user_type_id, ${record(`'type' AS record, SCHEMA_NAME(ut.schema_id) AS [schema], ut.name,
      CASE WHEN ut.is_table_type = 0 AND ut.is_assembly_type = 0 THEN TYPE_NAME(ut.system_type_id) END AS [type],
      ut.max_length, ut.[precision], ut.scale,
      ${columnsOf("tt.type_table_object_id")}`)}
FROM sys.types AS ut
LEFT JOIN sys.table_types AS tt ON tt.user_type_id = ut.user_type_id
WHERE ut.is_user_defined = 1`;

// A text too long to parse is cut just past that length, so that it cannot make its record too long to read.
const OBJECTS = `ROW_NUMBER() OVER (ORDER BY o.create_date, o.object_id), ${record(`'object' AS record, o.object_id AS id, RTRIM(o.type) AS [type], SCHEMA_NAME(o.schema_id) AS [schema], o.name,
      ${columnsOf("o.object_id")},
      (SELECT SUM(p.rows) FROM sys.partitions AS p
        WHERE p.object_id = o.object_id AND p.index_id < 2 AND t.is_memory_optimized = 0 AND t.is_external = 0) AS [rows],
      t.history_table_id AS history, LEFT(m.definition, ${MAX_ENTRY_LENGTH + 1}) AS definition, m.uses_quoted_identifier,
      (SELECT ${typeOf("pa")}
        FROM sys.parameters AS pa
        LEFT JOIN sys.types AS ty ON ty.user_type_id = pa.user_type_id
        WHERE pa.object_id = o.object_id AND pa.parameter_id = 0 FOR JSON PATH) AS [returns],
      tr.parent_id AS parent, tr.is_instead_of_trigger, tr.is_disabled,
      (SELECT te.type_desc AS name FROM sys.trigger_events AS te WHERE te.object_id = o.object_id FOR JSON PATH) AS events,
      PARSENAME(sy.base_object_name, 4) AS target_server, PARSENAME(sy.base_object_name, 3) AS target_database,
      PARSENAME(sy.base_object_name, 2) AS target_schema, PARSENAME(sy.base_object_name, 1) AS target_name`)}
FROM sys.objects AS o
LEFT JOIN sys.tables AS t ON t.object_id = o.object_id
LEFT JOIN sys.sql_modules AS m ON m.object_id = o.object_id
LEFT JOIN sys.triggers AS tr ON tr.object_id = o.object_id
LEFT JOIN sys.synonyms AS sy ON sy.object_id = o.object_id
WHERE o.is_ms_shipped = 0
  AND o.type IN ('U', 'ET', 'V', 'FN', 'FS', 'AF', 'IF', 'TF', 'FT', 'P', 'PC', 'TR', 'TA', 'SN', 'SP')`;

/** A kind of constraint. The join leaves out those of views, table types and the server's own tables. */
const constraints = (position: string, table: string, columns: string, from: string, filter = ""): string =>
  `${position}, ${record(`'constraint' AS record, ${table} AS parent,\n      ${columns}`)}
FROM ${from}
JOIN sys.tables AS t ON t.object_id = ${table} AND t.is_ms_shipped = 0${filter && `\nWHERE ${filter}`}`;

const givenName = (row: string): string => `CASE WHEN ${row}.is_system_named = 0 THEN ${row}.name END AS name`;

// The server also lists every column of a clustered columnstore index (type 5), and the one that partitions an index.
const INDEXES = constraints(
  "i.index_id",
  "i.object_id",
  `CASE WHEN i.is_primary_key = 1 THEN 'primary key' WHEN i.is_unique_constraint = 1 THEN 'unique' ELSE 'index' END AS kind,
      CASE WHEN kc.is_system_named = 1 THEN NULL ELSE i.name END AS name, i.filter_definition AS expression,
      (SELECT COL_NAME(ic.object_id, ic.column_id) AS name FROM sys.index_columns AS ic
        WHERE ic.object_id = i.object_id AND ic.index_id = i.index_id AND i.type <> 5
          AND (ic.key_ordinal > 0 OR ic.is_included_column = 1 OR ic.partition_ordinal = 0)
        ORDER BY ic.is_included_column, ic.key_ordinal, ic.index_column_id FOR JSON PATH) AS [columns]`,
  `sys.indexes AS i
LEFT JOIN sys.key_constraints AS kc ON kc.parent_object_id = i.object_id AND kc.unique_index_id = i.index_id`,
  "i.index_id > 0 AND i.is_hypothetical = 0",
);

const FOREIGN_KEYS = constraints(
  "fk.object_id",
  "fk.parent_object_id",
  `'foreign key' AS kind, ${givenName("fk")}, fk.referenced_object_id AS target,
      (SELECT COL_NAME(fc.parent_object_id, fc.parent_column_id) AS name,
          COL_NAME(fc.referenced_object_id, fc.referenced_column_id) AS target
        FROM sys.foreign_key_columns AS fc
        WHERE fc.constraint_object_id = fk.object_id ORDER BY fc.constraint_column_id FOR JSON PATH) AS [columns]`,
  "sys.foreign_keys AS fk",
);

const CHECKS = constraints(
  "ck.object_id",
  "ck.parent_object_id",
  `'check' AS kind, ${givenName("ck")}, ck.definition AS expression`,
  "sys.check_constraints AS ck",
);

const DEFAULTS = constraints(
  "df.parent_column_id",
  "df.parent_object_id",
  `'default' AS kind, ${givenName("df")}, df.definition AS expression,
      (SELECT COL_NAME(df.parent_object_id, df.parent_column_id) AS name FOR JSON PATH) AS [columns]`,
  "sys.default_constraints AS df",
);

const PERIODS = constraints(
  "pe.object_id",
  "pe.object_id",
  `'period' AS kind, 'period' AS name,
      (SELECT c.name FROM sys.columns AS c
        WHERE c.object_id = pe.object_id AND c.column_id IN (pe.start_column_id, pe.end_column_id)
        ORDER BY c.generated_always_type FOR JSON PATH) AS [columns]`,
  "sys.periods AS pe",
);

const STATISTICS = constraints(
  "s.stats_id",
  "s.object_id",
  `'index' AS kind, s.name, s.filter_definition AS expression,
      (SELECT COL_NAME(sc.object_id, sc.column_id) AS name FROM sys.stats_columns AS sc
        WHERE sc.object_id = s.object_id AND sc.stats_id = s.stats_id ORDER BY sc.stats_column_id FOR JSON PATH) AS [columns]`,
  "sys.stats AS s",
  "s.user_created = 1",
);

const FULL_TEXT = constraints(
  "fi.object_id",
  "fi.object_id",
  `'index' AS kind, 'fulltext' AS name,
      (SELECT COL_NAME(ft.object_id, ft.column_id) AS name FROM sys.fulltext_index_columns AS ft
        WHERE ft.object_id = fi.object_id ORDER BY ft.column_id FOR JSON PATH) AS [columns]`,
  "sys.fulltext_indexes AS fi",
);

const RECORDS = [DATABASE, TYPES, OBJECTS, INDEXES, FOREIGN_KEYS, CHECKS, DEFAULTS, PERIODS, STATISTICS, FULL_TEXT]
  .map((branch, section) => `SELECT ${section} AS section, ${branch}`)
  .join("\nUNION ALL\n");

export const SCHEMA = `-- Exports the schema of the current database for AutoParse's --catalog: its tables with their row counts, keys,
-- indexes, types and synonyms, and the text of its views, functions, procedures and triggers.
-- It only reads, and reads no table's data. It needs SQL Server 2016 or later, or Azure SQL, and VIEW DEFINITION.
--
${howToSave("schema")}

${packed("schema", RECORDS, "section, position")}`;
