import type { EntryFields } from "../readers/entry.ts";

/** What an event is to the counting. A request is a batch or an RPC; an inner statement is one within a module or a string. */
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
  /** One that only takes a connection from a pool, or gives it back. */
  | "reset"
  | "other";

/** One record of a capture, in our own terms. */
export interface Event extends EntryFields {
  kind: Kind;
  /** What the capture calls this kind of event. */
  readonly name: string | undefined;
  /** "" where the capture has no sessions. */
  readonly session: string;
  /** Whose session it is, where the capture says. */
  readonly owner?: string | undefined;
  /** Set for a request that runs none of the workload's SQL. */
  isNoise?: boolean;
}
