import { InputError } from "../metadata/errors.ts";

const TITLES = {
  400: "Bad Request",
  401: "Unauthorized",
  404: "Not Found",
  405: "Method Not Allowed",
  409: "Conflict",
  413: "Content Too Large",
  422: "Unprocessable Content",
  429: "Too Many Requests",
  500: "Internal Server Error",
  503: "Service Unavailable",
} as const;

export type ProblemStatus = keyof typeof TITLES;

/** A request that is refused, with an RFC 9457 body that says why. */
export class Problem extends Error {
  readonly status: ProblemStatus;
  private readonly headers: Record<string, string>;
  private readonly members: object;

  constructor(
    status: ProblemStatus,
    detail: string,
    more: { headers?: Record<string, string>; members?: object } = {},
  ) {
    super(detail);
    this.status = status;
    this.headers = more.headers ?? {};
    this.members = more.members ?? {};
  }

  /** `more` is a sentence to append to the detail. */
  response(more?: string): Response {
    const { status, message } = this;
    const detail = more === undefined ? message : `${message} ${more}`;
    const body = { type: "about:blank", title: TITLES[status], status, detail, ...this.members };
    return Response.json(body, { status, headers: { ...this.headers, "Content-Type": "application/problem+json" } });
  }
}

/** A refusal that tells the client how many seconds to wait before it tries again. */
export const retryAfter = (seconds: number, status: 429 | 503, detail: string): Problem =>
  new Problem(status, detail, { headers: { "Retry-After": String(seconds) } });

/** Logs where a bug happened, but not its message, which could quote a user's query. */
export function logFailure(error: unknown): void {
  const { name, stack = "", message } = error instanceof Error ? error : new Error("");
  const lines = stack.replace(message, "").split("\n");
  console.error(name, lines.filter((line) => /^\s+at /.test(line)).join("\n"));
}

export function toProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof InputError) return new Problem(400, error.message);
  logFailure(error);
  return new Problem(500, "AutoParse failed on this request. This is a bug.");
}
