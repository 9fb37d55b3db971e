import { Fault } from "../../grammar/skip.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Batch } from "../../logs/readers/log.ts";

type SentFault = Pick<Fault, "code" | "message" | "offset" | "hint">;

const sent = ({ code, message, offset, hint }: Fault): SentFault => ({ code, message, offset, hint });

/** A batch as two texts, which cross to another thread several times faster than its objects do. */
export interface PackedBatch extends Omit<Batch, "entries"> {
  /** The SQL of all its entries, which needs no escapes. */
  readonly sql: string;
  /** The rest of each entry in JSON, with the length of its SQL. */
  readonly rest: string;
}

type PackedEntry = Omit<Entry, "sql" | "fault"> & { readonly sql: number; readonly fault: SentFault | undefined };

export function packBatch({ entries, ...batch }: Batch): PackedBatch {
  const rest = entries.map(
    (entry): PackedEntry => ({ ...entry, sql: entry.sql.length, fault: entry.fault && sent(entry.fault) }),
  );
  return { ...batch, sql: entries.map(({ sql }) => sql).join(""), rest: JSON.stringify(rest) };
}

export function unpackBatch({ sql, rest, ...batch }: PackedBatch): Batch {
  let end = 0;
  const entries = (JSON.parse(rest) as PackedEntry[]).map((entry): Entry => {
    const { fault } = entry;
    end += entry.sql;
    return {
      ...entry,
      sql: sql.slice(end - entry.sql, end),
      fault: fault && new Fault(fault.code, fault.message, fault.offset, fault.hint),
    };
  });
  return { ...batch, entries };
}
