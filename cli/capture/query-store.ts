import { howToSave, packed, record } from "./packing.ts";

const RECORDS = `SELECT q.query_id, ${record(`qt.query_sql_text, runs.count_executions, runs.avg_duration, runs.avg_rowcount,
      runs.first_execution_time, runs.last_execution_time, DB_NAME() AS database_name,
      qt.has_restricted_text, qt.is_part_of_encrypted_module,
      OBJECT_SCHEMA_NAME(q.object_id) + N'.' + OBJECT_NAME(q.object_id) AS object_name,
      qo.query_capture_mode_desc`)}
FROM sys.query_store_query AS q
JOIN sys.query_store_query_text AS qt ON qt.query_text_id = q.query_text_id
JOIN (
  SELECT qp.query_id, SUM(rs.count_executions) AS count_executions,
    SUM(rs.avg_duration * rs.count_executions) / NULLIF(SUM(rs.count_executions), 0) AS avg_duration,
    SUM(rs.avg_rowcount * rs.count_executions) / NULLIF(SUM(rs.count_executions), 0) AS avg_rowcount,
    MIN(rs.first_execution_time) AS first_execution_time, MAX(rs.last_execution_time) AS last_execution_time
  FROM sys.query_store_plan AS qp
  JOIN sys.query_store_runtime_stats AS rs ON rs.plan_id = qp.plan_id
  GROUP BY qp.query_id
) AS runs ON runs.query_id = q.query_id
CROSS JOIN sys.database_query_store_options AS qo
WHERE q.is_internal_query = 0`;

export const QUERY_STORE = `-- Exports the Query Store of the current database for AutoParse: each query, with its executions and times.
-- It only reads. It needs SQL Server 2016 or later, or Azure SQL, and VIEW DATABASE STATE.
-- No rows means that Query Store is off or empty. In its AUTO mode, rare queries are missing.
--
${howToSave("query-store")}

${packed("query-store", RECORDS, "query_id")}`;
