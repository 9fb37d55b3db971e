import { words } from "../grammar/text.ts";

export const AGGREGATES = words(`
  min max avg sum count count_big stdev stdevp var varp string_agg checksum_agg grouping grouping_id
  approx_count_distinct approx_percentile_cont approx_percentile_disc json_arrayagg json_objectagg product any_value
`);

export const SPATIAL_AGGREGATES = words("unionaggregate envelopeaggregate collectionaggregate convexhullaggregate");

/** Functions that report on the server, its users or its schema rather than on data. */
export const SERVER_FUNCTIONS = words(`
  app_name applock_mode applock_test assemblyproperty col_length col_name columnproperty connectionproperty
  context_info current_request_id current_transaction_id current_user cursor_status database_principal_id
  databaseproperty databasepropertyex db_id db_name file_id file_idex file_name filegroup_id filegroup_name
  filegroupproperty fileproperty filepropertyex fulltextcatalogproperty fulltextserviceproperty getansinull
  has_dbaccess has_perms_by_name host_id host_name ident_current ident_incr ident_seed index_col indexkey_property
  indexproperty is_member is_rolemember is_srvrolemember loginproperty min_active_rowversion object_definition
  object_id object_name object_schema_name objectproperty objectpropertyex original_db_name original_login
  permissions program_name rowcount_big schema_id schema_name scope_identity serverproperty session_context
  session_id session_user sessionproperty stats_date suser_id suser_name suser_sid suser_sname system_user type_id
  type_name typeproperty user user_id user_name xact_state change_tracking_current_version
  change_tracking_min_valid_version
`);

export const SCALAR_FUNCTIONS = words(`
  abs acos asin atan atn2 ceiling cos cot degrees exp floor log log10 pi power radians rand round sign sin sqrt square
  tan greatest least bit_count get_bit set_bit left_shift right_shift
  ascii char charindex concat concat_ws datalength difference format formatmessage left len lower ltrim nchar
  parsename patindex quotename replace replicate reverse right rtrim soundex space str string_escape stuff substring
  translate trim unicode unistr upper textptr textvalid base64_encode base64_decode
  regexp_count regexp_instr regexp_replace regexp_substr edit_distance edit_distance_similarity
  jaro_winkler_distance jaro_winkler_similarity
  cast convert try_cast try_convert parse try_parse identity coalesce isnull nullif iif choose isnumeric isdate
  current_date current_timestamp current_timezone current_timezone_id date_bucket dateadd datediff datediff_big
  datefromparts datename datepart datetime2fromparts datetimefromparts datetimeoffsetfromparts datetrunc day eomonth
  getdate getutcdate month smalldatetimefromparts switchoffset sysdatetime sysdatetimeoffset sysutcdatetime
  timefromparts todatetimeoffset year
  row_number rank dense_rank ntile lag lead first_value last_value cume_dist percent_rank percentile_cont
  percentile_disc
  isjson json_array json_contains json_modify json_object json_path_exists json_query json_value
  binary_checksum checksum compress decompress crypt_gen_random hashbytes newid newsequentialid
  cert_id certproperty eventdata certencoded certprivatekey decryptbyasymkey decryptbycert decryptbykey decryptbykeyautoasymkey
  decryptbykeyautocert decryptbypassphrase encryptbyasymkey encryptbycert encryptbykey encryptbypassphrase key_guid
  key_id key_name pwdcompare pwdencrypt signbyasymkey signbycert verifysignedbyasymkey verifysignedbycert
  error_line error_message error_number error_procedure error_severity error_state
  collationproperty sql_variant_property tertiary_weights vector_distance vector_norm vector_normalize vectorproperty
  ai_generate_embeddings change_tracking_is_column_in_mask columns_updated trigger_nestlevel filetablerootpath
  getpathlocator edge_id_from_parts graph_id_from_edge_id graph_id_from_node_id node_id_from_parts
  object_id_from_edge_id object_id_from_node_id asymkey_id asymkeyproperty symkeyproperty is_objectsigned
`);

/** Built-in table functions, with their columns. */
export const TABLE_FUNCTIONS: ReadonlyMap<string, readonly string[]> = new Map([
  ["string_split", ["value", "ordinal"]],
  ["generate_series", ["value"]],
  ["openjson", ["key", "value", "type"]],
  ["openxml", ["id", "parentid", "nodetype", "localname", "prefix", "namespaceuri", "datatype", "prev", "text"]],
  ["regexp_split_to_table", ["value", "ordinal"]],
  ["regexp_matches", ["match_id", "start_position", "end_position", "match_value", "substring_matches"]],
]);

export const FULL_TEXT_FUNCTIONS = words("containstable freetexttable");
export const REMOTE_FUNCTIONS = words("openrowset openquery opendatasource");

/** The system tables of SQL Server 2000, which need no `sys.` in front. */
export const SYSTEM_TABLES = words(`
  sysaltfiles syscacheobjects syscharsets syscolumns syscomments sysconfigures sysconstraints syscurconfigs
  sysdatabases sysdepends sysdevices sysfilegroups sysfiles sysforeignkeys sysfulltextcatalogs sysindexes
  sysindexkeys syslanguages syslockinfo syslogins sysmembers sysmessages sysobjects sysoledbusers sysperfinfo
  syspermissions sysprocesses sysproperties sysprotects sysreferences sysremotelogins syssegments sysservers systypes
  sysusers sysxlogins changetable
`);

export const SYSTEM_DATABASES = words("master msdb model");
export const SYSTEM_SCHEMAS = words("sys information_schema");

/** Methods of xml, hierarchyid and the spatial types, which are called like `schema.function(…)`. */
export const METHOD =
  /^(value|query|exist|nodes|modify|tostring|getancestor|getdescendant|getlevel|getreparentedvalue|isdescendantof|astextzm|asgml|asbinaryzm|makevalid|reduce|filter|envelope\w+|buffer\w+|st[a-z]{3,}|shortestlineto|numrings|ringn|instanceof|reorientobject|isvaliddetailed|curvetolinewithtolerance|mindbcompatibilitylevel)$/;
