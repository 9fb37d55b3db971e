import { TEXT_KEYS } from "../readers/entry.ts";
import type { Kind } from "./event.ts";
import type { EntryField, FieldSource, Unit } from "./fields.ts";
import type { SniffedFile } from "./sniffing.ts";

/** One of SQL Server's ways to record a workload, or EF Core's. */
export type CaptureName = "extended-events" | "trace" | "query-store" | "plan-cache" | "audit" | "ef-core";

export interface Form {
  /** Absent for a plain log, whose every record is an entry. */
  readonly name?: CaptureName;
  /** Whether a file with these columns and first rows is this kind of capture. */
  recognises?(sniffed: SniffedFile): boolean;
  /** For each field, the columns that may hold it. The first with a value wins. */
  readonly fields: Partial<Record<EntryField, readonly FieldSource[]>>;
  /** The kind of each event, by its name in lower case. A record with no event name has the kind `usual`. */
  readonly events?: ReadonlyMap<string, Kind>;
  readonly usual: Kind;
  /** Set where a time with no offset is in UTC. */
  readonly utc?: true;
  /** A caveat about this kind of capture, which is added to the summary's notes. */
  readonly note?: string;
}

const named = (columns: string, unit?: Unit, total?: boolean): FieldSource[] =>
  columns.split(" ").map((column) => ({ column, unit, total }));

/** Lists each column twice, because Log Analytics appends the type to its name: `statement`, `statement_s`. */
const typed = (type: string, columns: string, unit?: Unit): FieldSource[] =>
  named(`${columns} ${columns.replace(/ |$/g, `_${type}$&`)}`, unit);

function kinds(names: Partial<Record<Kind, string>>): Map<string, Kind> {
  const all = Object.entries(names) as [Kind, string][];
  return new Map(all.flatMap(([kind, list]) => list.split(",").map((name) => [name.toLowerCase(), kind] as const)));
}

/** Column names that do not identify a capture, because an application's own log may have them too. */
const COMMON = /^((session|database|object|application|host)_(id|name)|client_ip|username|timestamp|event_time)$/;

/** Whether the file has a column that is typical of this capture, other than the event and the text. */
function hasOwnColumn(sniffed: SniffedFile, { fields: { event, text, ...others } }: Form): boolean {
  return Object.values(others).some((sources) =>
    sources.some(({ column }) => !COMMON.test(column) && sniffed.hasAny(column)),
  );
}

const TEXT = named(TEXT_KEYS.join(" "));

const EXTENDED_EVENTS = kinds({
  batch: "sql_batch_completed",
  rpc: "rpc_completed",
  batchStart: "sql_batch_starting",
  rpcStart: "rpc_starting",
  statement: "sql_statement_completed",
  statementStart: "sql_statement_starting",
  inner: "sp_statement_completed",
  innerStart: "sp_statement_starting",
  module: "module_end",
  connection: "login,logout,existing_connection",
});

/** What people call the sum of executions in their own exports. */
const EXECUTIONS =
  "total_executions total_execution_count total_count_executions sum_executions sum_execution_count sum_count_executions exec_count num_executions";

const NO_CALLS = "It holds statements and no calls, so a procedure that it seems never to call may be in use.";

export const PLAIN: Form = {
  fields: {
    text: TEXT,
    rows: named("rows"),
    elapsed: named("elapsed", "s"),
    database: named("dbname"),
    executions: named("executions"),
    time: named("time"),
    login: named("login"),
    application: named("application"),
    host: named("host"),
  },
  usual: "batch",
};

export const XE: Form = {
  name: "extended-events",
  // A plain log may have a column called name.
  recognises: (sniffed) =>
    (sniffed.hasAny("batch_text") && (hasOwnColumn(sniffed, XE) || !sniffed.hasAny(...TEXT_KEYS))) ||
    (sniffed.hasAny("name", "event_name", "event") &&
      /\b(sql_batch|rpc|sql_statement|sp_statement)_(completed|starting)\b/.test(sniffed.sample)),
  fields: {
    event: named("event_name event name"),
    text: named("batch_text statement sql query text"),
    batch: named("sql_text"),
    elapsed: [...named("duration duration_us", "us"), ...named("duration_ms", "ms")],
    rows: named("row_count"),
    time: [{ column: "timestamp (UTC)" }, ...named("timestamp_utc timestamp event_time")],
    login: named("username server_principal_name nt_username session_server_principal_name session_nt_username"),
    owner: named("session_server_principal_name"),
    application: named("client_app_name"),
    host: named("client_hostname"),
    database: named("database_name"),
    databaseId: named("database_id"),
    session: named("session_id"),
    pooled: named("is_cached"),
  },
  events: EXTENDED_EVENTS,
  usual: "batch",
};

export const TRACE: Form = {
  name: "trace",
  recognises: (sniffed) =>
    (sniffed.hasAny("EventClass") && hasOwnColumn(sniffed, TRACE)) ||
    sniffed.shows("EventClass", (value) => TRACE.events?.has(value.toLowerCase().replace(/\.0+$/, "")) === true) ||
    (sniffed.hasAny("TextData") &&
      (sniffed.hasAny("SPID", "Duration", "StartTime", "LoginName") || sniffed.eventColumn(TRACE.events) >= 0)),
  fields: {
    event: named("EventClass EventName"),
    text: TEXT,
    elapsed: named("Duration", "us"),
    rows: named("RowCounts"),
    time: named("StartTime EndTime"),
    login: named("LoginName SessionLoginName NTUserName"),
    owner: named("SessionLoginName"),
    application: named("ApplicationName"),
    host: named("HostName"),
    database: named("DatabaseName"),
    databaseId: named("DatabaseID"),
    session: named("SPID"),
    pooled: named("EventSubClass"),
  },
  events: kinds({
    batch: "12,SQL:BatchCompleted",
    rpc: "10,RPC:Completed",
    batchStart: "13,SQL:BatchStarting",
    rpcStart: "11,RPC:Starting",
    statement: "41,SQL:StmtCompleted",
    statementStart: "40,SQL:StmtStarting",
    inner: "45,SP:StmtCompleted",
    innerStart: "44,SP:StmtStarting",
    module: "43,SP:Completed",
    connection: "14,15,17,Audit Login,Audit Logout,ExistingConnection",
  }),
  usual: "batch",
};

/** SQL Server 2000 wrote durations in milliseconds. */
export const OLD_TRACE: Form = { ...TRACE, fields: { ...TRACE.fields, elapsed: named("Duration", "ms") } };

const QUERY_STORE: Form = {
  name: "query-store",
  recognises: (sniffed) =>
    sniffed.hasAny("count_executions", "query_sql_text", "runtime_stats_id", "sum_count_executions", "avg_rowcount"),
  fields: {
    text: TEXT,
    executions: named(`count_executions execution_count ${EXECUTIONS}`),
    elapsed: [
      ...named("avg_duration avg_duration_us", "us"),
      ...named("avg_duration_ms", "ms"),
      ...named("total_duration total_duration_us", "us", true),
      ...named("total_duration_ms", "ms", true),
    ],
    rows: [...named("avg_rowcount"), ...named("total_rowcount", undefined, true)],
    time: named("last_execution_time"),
    since: named("first_execution_time"),
    database: named("database_name"),
    id: named("runtime_stats_id"),
    restricted: named("has_restricted_text"),
    encrypted: named("is_part_of_encrypted_module"),
    captureMode: named("query_capture_mode_desc"),
  },
  usual: "statement",
  note: `The log is from Query Store. ${NO_CALLS}`,
};

const PLAN_CACHE: Form = {
  name: "plan-cache",
  recognises: (sniffed) =>
    sniffed.hasAny("execution_count", "statement_start_offset", "total_worker_time", "total_elapsed_time"),
  fields: {
    text: [...named("statement_text"), ...TEXT],
    start: named("statement_start_offset"),
    end: named("statement_end_offset"),
    executions: named(`execution_count ${EXECUTIONS}`),
    elapsed: [
      ...named("total_elapsed_time", "us", true),
      ...named("total_elapsed_time_ms", "ms", true),
      ...named("avg_elapsed_time", "us"),
      ...named("avg_elapsed_time_ms", "ms"),
    ],
    rows: [...named("total_rows", undefined, true), ...named("avg_rows")],
    time: named("last_execution_time"),
    since: named("creation_time"),
    database: named("database_name"),
    databaseId: named("dbid"),
  },
  usual: "statement",
  note: `The log is from the plan cache, which loses rare queries first and all at a restart: a column that it leaves unread may be in use. ${NO_CALLS}`,
};

const AUDIT: Form = {
  name: "audit",
  recognises: (sniffed) =>
    sniffed.hasAny("action_id_s", "statement_s") ||
    (sniffed.hasAny("action_id", "action_name") && hasOwnColumn(sniffed, AUDIT)) ||
    sniffed.shows("action_name", (value) => /^(BATCH|RPC) (COMPLETED|STARTED)$/.test(value)) ||
    sniffed.shows("action_id", (value) => /^([BR](CM|ST)|SL|IN|UP|DL|EX|LGI[SF]|LGO|DBA[SF]|AUSC)$/.test(value)),
  fields: {
    event: typed("s", "action_id action_name"),
    text: typed("s", "statement"),
    part: typed("d", "sequence_number"),
    object: typed("s", "object_name"),
    elapsed: typed("d", "duration_milliseconds", "ms"),
    rows: typed("d", "response_rows"),
    time: [...typed("t", "event_time"), { column: "event_time_t [UTC]" }],
    login: typed("s", "server_principal_name session_server_principal_name"),
    owner: typed("s", "session_server_principal_name"),
    application: typed("s", "application_name"),
    host: typed("s", "host_name client_ip"),
    database: typed("s", "database_name"),
    session: typed("d", "session_id"),
  },
  events: kinds({
    batch: "BCM,BATCH COMPLETED",
    rpc: "RCM,RPC COMPLETED",
    batchStart: "BST,BATCH STARTED",
    rpcStart: "RST,RPC STARTED",
    inner: "SL,IN,UP,DL,EX,SELECT,INSERT,UPDATE,DELETE,EXECUTE",
    connection: "LGIS,LGO,DBAS,LOGIN SUCCEEDED,LOGOUT,DATABASE AUTHENTICATION SUCCEEDED",
  }),
  usual: "inner",
  utc: true,
};

/** Extended Events may have these columns too, so this is tried last. */
const AUDIT_WITHOUT_ACTIONS: Form = {
  ...AUDIT,
  recognises: (sniffed) =>
    sniffed.hasAny("statement") &&
    sniffed.hasAny("event_time") &&
    sniffed.hasAny("server_principal_name", "session_server_principal_name"),
};

export const EF_CORE: Form = {
  name: "ef-core",
  fields: {
    event: named("message"),
    text: named("commandText"),
    elapsed: named("elapsed", "ms"),
    time: named("timestamp"),
  },
  events: kinds({ batch: "Executed DbCommand,Failed executing DbCommand", batchStart: "Executing DbCommand" }),
  usual: "other",
};

export const FORMS: readonly Form[] = [AUDIT, TRACE, XE, QUERY_STORE, PLAN_CACHE, AUDIT_WITHOUT_ACTIONS];

/** The columns in which SQL Server gives events as XML. */
export const XML_COLUMNS = ["event_data", "target_data"];
