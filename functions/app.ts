import type { Lease } from "./budget.ts";

export interface App {
  Bindings: Env & { AUTOPARSE_TOKEN?: string };
  Variables: {
    /** Whether the request carries the token. */
    trusted: boolean;
    /** Whether the request has an Authorization header that was not accepted. */
    hasWrongToken: boolean;
    /** Whether the request has been counted against the rate limit for large calls. */
    isLarge: boolean | undefined;
    lease: Lease;
  };
}
