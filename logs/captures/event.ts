import type { EntryFields } from "../readers/entry.ts";

/** An event's role in counting. A request is a batch or RPC; an inner statement runs in a module or dynamic SQL. */
export type Kind =
  | "batch"
  | "rpc"
  | "batchStart"
  | "rpcStart"
  | "statement"
  | "statementStart"
  | "inner"
  | "innerStart"
  | "module"
  /** A login or logout. */
  | "connection"
  /** A login or logout that only takes a connection from a pool, or gives it back. */
  | "reset"
  | "other";

/** One record of a capture, in a form that is the same for all captures. */
export interface Event extends EntryFields {
  kind: Kind;
  /** What the capture calls this kind of event. */
  readonly name: string | undefined;
  /** "" where the capture has no sessions. */
  readonly session: string;
  /** The login that opened the session, if the capture has it. */
  readonly owner?: string | undefined;
  /** Set for a request that runs none of the workload's SQL. */
  isNoise?: boolean;
}
