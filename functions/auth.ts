import type { Context, MiddlewareHandler } from "hono";
import { timingSafeEqual } from "hono/utils/buffer";
import type { App } from "./app.ts";
import { BUFFERED_BYTES, LARGE_BODY_BYTES, megabytes } from "./limits.ts";
import { Problem, retryAfter } from "./problem.ts";

const LARGE_CALLS = `a body over ${megabytes(LARGE_BODY_BYTES)} unzipped, an answer over ${megabytes(BUFFERED_BYTES)}, very many columns, or impact`;

/** What a client is told when it goes over each rate limit. */
const REFUSALS = {
  ANONYMOUS: "Too many calls without a token. Send many queries as one log, or send the token.",
  ANONYMOUS_LARGE: `Too many large calls without a token (${LARGE_CALLS}). Wait a minute, send the token, or use the autoparse command line.`,
};

const tokenOf = ({ env }: Context<App>): string => env.AUTOPARSE_TOKEN?.trim() ?? "";

/** Notes whether the request has the token, and limits the rate of those that do not. A wrong token counts as none. */
export const identify: MiddlewareHandler<App> = async (context, next) => {
  const sent = /^Bearer +(.+)$/i.exec(context.req.header("Authorization") ?? "")?.[1] ?? "";
  const trusted = tokenOf(context) !== "" && (await timingSafeEqual(sent, tokenOf(context)));
  context.set("trusted", trusted);
  context.set("hasWrongToken", !trusted && context.req.header("Authorization") !== undefined);
  await rateLimit(context, "ANONYMOUS");
  await next();
};

export const WRONG_TOKEN = "The token that was sent is not this endpoint's, so the call counts as one without a token.";

/** The rate-limit key: an IPv4 address, or the /64 of an IPv6 address, since one client owns a whole /64. */
function clientOf({ req }: Context<App>): string {
  const address = req.header("CF-Connecting-IP") ?? "unknown";
  const [head = "", tail] = address.split("::");
  const groups = head.split(":");
  const zeros = tail === undefined ? [] : Array(Math.max(0, 8 - groups.length - tail.split(":").length)).fill("0");
  return address.includes(":") ? [...groups, ...zeros, ...(tail?.split(":") ?? [])].slice(0, 4).join(":") : address;
}

async function rateLimit(context: Context<App>, limit: keyof typeof REFUSALS): Promise<void> {
  if (context.get("trusted") || (await context.env[limit].limit({ key: clientOf(context) })).success) return;
  throw retryAfter(60, 429, REFUSALS[limit]);
}

/** Counts the request, at most once, against its client's rate limit for large calls. */
export async function rateLimitLarge(context: Context<App>): Promise<void> {
  if (context.get("isLarge")) return;
  context.set("isLarge", true);
  await rateLimit(context, "ANONYMOUS_LARGE");
}

export function requireToken(context: Context<App>): void {
  if (context.get("trusted")) return;
  const detail =
    tokenOf(context) === ""
      ? "This call needs a token, and the endpoint has none: set the secret AUTOPARSE_TOKEN."
      : "This call needs the endpoint's token, as a bearer token.";
  throw new Problem(401, detail, { headers: { "WWW-Authenticate": "Bearer" } });
}

/** Enforces AUTOPARSE_REQUIRE_TOKEN. Any value but a clear "no" turns it on, so a typo cannot open the endpoint. */
export function requireParsingAccess(context: Context<App>): void {
  if (!/^(false|0|no|off|)$/i.test(String(context.env.AUTOPARSE_REQUIRE_TOKEN ?? ""))) requireToken(context);
}
