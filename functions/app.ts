import type { Lease } from "./budget.ts";

export interface App {
  Bindings: Env & { AUTOPARSE_TOKEN?: string };
  Variables: {
    /** Whether the request carries the token. */
    trusted: boolean;
    /** Whether it carries another. */
    hasWrongToken: boolean;
    /** Whether it has drawn on the ration for large calls. */
    isRationed: boolean | undefined;
    lease: Lease;
  };
}
