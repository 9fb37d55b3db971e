import { howToSave, packed, record } from "./packing.ts";

// The text is asked for by plan_handle, as sql_handle gives no database for ad hoc SQL.
const RECORDS = `SELECT qs.creation_time, qs.plan_handle, qs.statement_start_offset, ${record(`
      -- A module's statement is cut out here. Any other batch goes whole, as its parameters stand in front.
      CASE WHEN st.objectid IS NULL THEN st.text END AS [text],
      CASE WHEN st.objectid IS NOT NULL
        THEN CAST(SUBSTRING(CAST(st.text AS varbinary(max)), qs.statement_start_offset + 1,
          CASE WHEN qs.statement_end_offset < qs.statement_start_offset THEN DATALENGTH(st.text)
            ELSE qs.statement_end_offset - qs.statement_start_offset + 2 END) AS nvarchar(max))
      END AS statement_text,
      CASE WHEN st.objectid IS NULL THEN qs.statement_start_offset END AS statement_start_offset,
      CASE WHEN st.objectid IS NULL THEN qs.statement_end_offset END AS statement_end_offset,
      qs.execution_count, qs.total_elapsed_time, qs.total_rows, qs.creation_time, qs.last_execution_time,
      DB_NAME() AS database_name, OBJECT_SCHEMA_NAME(st.objectid) + N'.' + OBJECT_NAME(st.objectid) AS object_name`)}
FROM sys.dm_exec_query_stats AS qs
CROSS APPLY sys.dm_exec_sql_text(qs.plan_handle) AS st
WHERE st.dbid = DB_ID()`;

export const PLAN_CACHE = `-- Exports the cached plans of the current database for AutoParse: each statement, with its executions and times.
-- It only reads. It needs SQL Server 2016 or later and VIEW SERVER STATE, or Azure SQL and VIEW DATABASE STATE.
-- The cache forgets: a restart empties it, and a plan that is rarely used may be gone.
--
${howToSave("plan-cache")}

${packed("plan-cache", RECORDS, "creation_time, plan_handle, statement_start_offset")}`;
