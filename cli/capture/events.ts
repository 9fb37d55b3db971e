import { howToSave, packed, record } from "./packing.ts";

const FILE_MEGABYTES = 20;
const FILES = 5;

const ACTIONS =
  "ACTION (sqlserver.username, sqlserver.client_app_name, sqlserver.client_hostname, sqlserver.database_name, sqlserver.session_id)";

// The events of one block share an offset, so the order in which they are read settles the rest.
const RECORDS = `SELECT xe.file_name, xe.file_offset, ROW_NUMBER() OVER (ORDER BY (SELECT NULL)) AS arrival, ${record("xe.event_data")}
FROM sys.fn_xe_file_target_read_file(@files, NULL, NULL, NULL) AS xe`;

export const EVENTS = `-- Records each call to the server with an Extended Events session, and exports the calls for AutoParse.
-- Run as a whole, this script only reads: it does step 3. The steps that change the server are inside comments.
-- To run one of those, select its statements and run the selection, or paste them into sqlcmd.
-- It needs SQL Server 2016 or later, ALTER ANY EVENT SESSION for those steps, and VIEW SERVER STATE for the export.
--
-- Azure SQL keeps the files in a storage container, for which it needs a credential. Put the container's URL in front
-- of the name in step 1, and set @files to that URL with /autoparse after it. In Azure SQL Database, also write
-- ON DATABASE for each ON SERVER.

/* STEP 1 CHANGES THE SERVER. It creates and starts the session, for all databases. The session keeps about ${FILES * FILE_MEGABYTES} MB of
   files in the server's log folder, and then overwrites the oldest. It drops events rather than make a query wait, and
   does not start again after a restart.

CREATE EVENT SESSION autoparse ON SERVER
-- To see the SQL that procedures build at run time, take the dashes off the next line. It adds many events.
-- ADD EVENT sqlserver.sp_statement_completed (${ACTIONS}),
ADD EVENT sqlserver.rpc_completed (${ACTIONS}),
ADD EVENT sqlserver.sql_batch_completed (${ACTIONS})
ADD TARGET package0.event_file (SET filename = N'autoparse.xel', max_file_size = ${FILE_MEGABYTES}, max_rollover_files = ${FILES})
WITH (MAX_MEMORY = 16 MB, EVENT_RETENTION_MODE = ALLOW_SINGLE_EVENT_LOSS, STARTUP_STATE = OFF);
ALTER EVENT SESSION autoparse ON SERVER STATE = START;

*/

/* STEP 2 CHANGES THE SERVER. Once the workload has run, it stops and removes the session. The files stay: delete them
   after step 3, or the next export will hold them too.

ALTER EVENT SESSION autoparse ON SERVER STATE = STOP;
DROP EVENT SESSION autoparse ON SERVER;

*/

-- STEP 3 exports the files. Change @files to export those of any other session.
-- The export is many times their size, so save a large one with sqlcmd.
--
${howToSave("events")}

DECLARE @files nvarchar(260) = N'autoparse*.xel';

${packed("events", RECORDS, "file_name, file_offset, arrival")}`;
