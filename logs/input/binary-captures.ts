import { InputError } from "../../metadata/errors.ts";

const XEL = `For Extended Events, "autoparse capture events" prints a query that exports them, or save the rows of:
  SELECT event_data FROM sys.fn_xe_file_target_read_file(N'C:\\path\\name*.xel', NULL, NULL, NULL);`;
const AUDIT = `For an audit, save these rows as CSV with a header:
  SELECT * FROM sys.fn_get_audit_file(N'C:\\path\\name*.sqlaudit', DEFAULT, DEFAULT) ORDER BY event_time;`;
const TRACE = `For a trace, save it in Profiler as a Trace XML File, or save these rows as CSV with a header:
  SELECT * FROM sys.fn_trace_gettable(N'C:\\path\\name.trc', DEFAULT);`;

/** Advice for SQL Server's binary files, by their first bytes. An audit has the same format as Extended Events. */
const ADVICE_BY_MAGIC = new Map([
  ["5a37abef", `an .xel or .sqlaudit file, which only SQL Server can read.\n${XEL}\n${AUDIT}`],
  ["fffe9002", `a .trc file, which only SQL Server can read.\n${TRACE}`],
]);

export function refuseBinaryCapture(magic: string): void {
  const advice = ADVICE_BY_MAGIC.get(magic);
  if (advice !== undefined) throw new InputError(`The input is binary: ${advice}`);
}

export const notText = (): InputError =>
  new InputError(
    `The input is binary, not text in UTF-8, UTF-16 or a code page. If it is an .xel, .sqlaudit or .trc file, only SQL Server can read it.\n${XEL}\n${AUDIT}\n${TRACE}`,
  );
