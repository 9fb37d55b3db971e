import { words } from "../../grammar/text.ts";

// Applications call their own procedures sp_… too, so the prefix alone does not make one SQL Server's.

const FAMILIES =
  /^(xp_|sp_(help|ms[a-z]|oa[a-z]|xml_|trace_|repl[a-z]+$|describe_|query_store_|fulltext_|cdc_|xtp_|syspolicy_|sproc_columns|special_columns|datatype_info|(columns|tables|indexes|catalogs|primary_keys|foreign_keys|procedure_params|procedures|schemata|provider_types|table_statistics2?)(_\w*(rowset\d*|managed|ex|100|90))?$))/;

const NAMES = words(`
  addapprole addextendedproperty addlinkedserver addlinkedsrvlogin addlogin addmessage addrole addrolemember addserver
  addsrvrolemember addtype adduser altermessage attach_db autostats bindefault bindrule bindsession change_users_login
  changedbowner changeobjectowner column_privileges configure control_plan_guide create_plan_guide createstats cursorclose
  cursorfetch cursoroption cursorprepare cursorunprepare cursor_list cycle_errorlog databases dbcmptlevel dboption
  defaultdb defaultlanguage depends detach_db dropextendedproperty droplinkedsrvlogin droplogin dropmessage droprole
  droprolemember dropserver dropsrvrolemember droptype dropuser estimate_data_compression_savings fkeys flush_log
  get_query_template getapplock getbindtoken grantdbaccess grantlogin indexoption invoke_external_rest_endpoint
  linkedservers lock monitor password pkeys prepare procoption readerrorlog recompile refreshsqlmodule refreshview
  releaseapplock rename renamedb reset_connection revokedbaccess revokelogin sequence_get_range server_diagnostics
  server_info serveroption set_session_context setapprole settriggerorder spaceused statistics statistics_100
  stored_procedures table_privileges tablecollations_100 tableoption testlinkedserver unbindefault unbindrule unprepare
  unsetapprole updateextendedproperty updatestats validatelogins validname who who2
`);

/** These run SQL of their caller's, in a way that cannot be followed. */
const RUNS_SQL =
  /^(sp_(msforeach\w+|sqlexec|execute_(external_script|remote)|cursor|makewebtask)|xp_(cmdshell|sendmail))$/;

export const isSystemProcedure = (key: string): boolean =>
  FAMILIES.test(key) || (key.startsWith("sp_") && NAMES.has(key.slice(3)));

export const runsUnseenSql = (key: string, parameters: readonly string[]): boolean =>
  RUNS_SQL.test(key) || (key === "sp_send_dbmail" && parameters.includes("@query"));
