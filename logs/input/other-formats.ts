import { InputError } from "../../metadata/errors.ts";

const XEL = `For Extended Events, "autoparse capture events" prints a query that exports them, or save the rows of:
  SELECT event_data FROM sys.fn_xe_file_target_read_file(N'C:\\path\\name*.xel', NULL, NULL, NULL);`;
const AUDIT = `For an audit, save these rows as CSV with a header:
  SELECT * FROM sys.fn_get_audit_file(N'C:\\path\\name*.sqlaudit', DEFAULT, DEFAULT) ORDER BY event_time;`;
const TRACE = `For a trace, save it in Profiler as a Trace XML File, or save these rows as CSV with a header:
  SELECT * FROM sys.fn_trace_gettable(N'C:\\path\\name.trc', DEFAULT);`;

/** What a file is and what to do with it, by its first four bytes. An audit has the format of Extended Events. */
const ADVICE_BY_MAGIC = new Map([
  ["504b0304", "a zip archive or an Excel workbook. Unzip it, or save it as CSV."],
  ["d0cf11e0", "an Excel workbook. Save it as CSV."],
  ["fd377a58", "compressed with xz. Unpack it, or use gzip."],
  ["28b52ffd", "compressed with zstd. Unpack it, or use gzip."],
  ["425a6839", "compressed with bzip2. Unpack it, or use gzip."],
  ["377abcaf", "a 7-Zip archive. Unpack it, or use gzip."],
  ["50415231", "a Parquet file. Export it as CSV."],
  ["25504446", "a PDF, not text."],
  ["fffe0000", "in UTF-32. Save it as UTF-8."],
  ["0000feff", "in UTF-32. Save it as UTF-8."],
  ["5a37abef", `binary: an .xel or .sqlaudit file, which only SQL Server can read.\n${XEL}\n${AUDIT}`],
  ["fffe9002", `binary: a .trc file, which only SQL Server can read.\n${TRACE}`],
]);

export function refuseOtherFormat(magic: string): void {
  const advice = ADVICE_BY_MAGIC.get(magic);
  if (advice !== undefined) throw new InputError(`The input is ${advice}`);
}

export const notText = (): InputError =>
  new InputError(
    `The input is binary, not text in UTF-8, UTF-16 or a code page. If it is an .xel, .sqlaudit or .trc file, only SQL Server can read it.\n${XEL}\n${AUDIT}\n${TRACE}`,
  );
