import { setTimeout } from "node:timers/promises";
import type { Command } from "commander";
import { tryJson } from "../logs/readers/json-records.ts";
import { InputError } from "../metadata/errors.ts";
import { print, printWarnings } from "./terminal.ts";

export interface EndpointFlags {
  endpoint?: string;
  token?: string;
}

const TIMEOUT_MS = 120_000;
const MAX_TRIES = 6;
const MAX_WAIT_SECONDS = 60;

const OVER_LIMIT =
  "Cloudflare's error 1102: the Worker went over its limit of CPU time or memory. The free plan allows a request 10 ms of CPU, which is too little for a large catalog or report. Use the paid plan, or do this on the command line.";

/** Cloudflare gives its own errors as text, as a page or as JSON. */
const isOverLimit = ({ status }: Response, text: string): boolean =>
  status >= 500 && /error[\s\S]{0,80}\b1102\b|Worker exceeded resource limits/i.test(text);

export function addEndpointOptions(command: Command): Command {
  return command
    .option("--endpoint <url>", "The address of your AutoParse Worker, in place of AUTOPARSE_ENDPOINT")
    .option("--token <token>", "Its token, in place of AUTOPARSE_TOKEN, which keeps it out of your shell's history");
}

/** A team's Worker. */
export class Endpoint {
  private readonly origin: string;
  private readonly token: string | undefined;

  constructor({ endpoint = process.env.AUTOPARSE_ENDPOINT, token = process.env.AUTOPARSE_TOKEN }: EndpointFlags) {
    if (endpoint === undefined) throw new InputError("Give the Worker's address with --endpoint.");
    if (!/^https?:\/\//i.test(endpoint) || !URL.canParse(endpoint))
      throw new InputError(`The endpoint must be an http or https address, not "${endpoint}".`);
    this.origin = new URL(endpoint).origin;
    this.token = token?.trim() || undefined;
    if (/[^ -~]/.test(this.token ?? "")) throw new InputError("The token may hold only printable ASCII characters.");
  }

  async call<Answer>(method: string, path: string, body?: string): Promise<Answer> {
    const response = await this.sendUntilAdmitted(method, path, body);
    const text = await response.text().catch(() => "");
    const answer = tryJson(text) as (Answer & { detail?: string }) | undefined;
    if (response.ok && answer !== undefined) {
      if (response.headers.get("AutoParse-Token") === "wrong")
        await printWarnings([`${this.origin} did not accept the token, and answered as it would without one.`]);
      return answer;
    }
    const advice = response.status === 401 && this.token === undefined ? " Set AUTOPARSE_TOKEN." : "";
    const detail = isOverLimit(response, text) ? OVER_LIMIT : (answer?.detail ?? "it does not look like AutoParse.");
    throw new InputError(`${this.origin} answered ${response.status}: ${detail}${advice}`);
  }

  /** A busy Worker says when to try again. */
  private async sendUntilAdmitted(method: string, path: string, body: string | undefined): Promise<Response> {
    for (let tries = 1; ; tries++) {
      const response = await this.send(method, path, body);
      const seconds = Number(response.headers.get("Retry-After") ?? Number.NaN);
      if (response.status !== 503 || !(seconds <= MAX_WAIT_SECONDS) || tries === MAX_TRIES) return response;
      await response.body?.cancel();
      await print(process.stderr, `${this.origin} is busy. Trying again in ${seconds} s.\n`);
      await setTimeout(seconds * 1000);
    }
  }

  private send(method: string, path: string, body: string | undefined): Promise<Response> {
    const headers = {
      "Content-Type": "application/json",
      ...(this.token === undefined ? {} : { Authorization: `Bearer ${this.token}` }),
    };
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    return fetch(this.origin + path, { method, body, headers, redirect: "error", signal }).catch((error: Error) => {
      throw new InputError(
        `Cannot reach ${this.origin}: ${(error.cause as Error | undefined)?.message || error.message}.`,
      );
    });
  }
}
