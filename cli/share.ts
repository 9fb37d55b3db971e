import type { Command } from "commander";
import { InputError } from "../metadata/errors.ts";
import { readWholeNumber, type Settings } from "../workload/options.ts";
import { printable } from "../workload/printable.ts";
import { forSharing, type Report } from "../workload/report/document.ts";
import { addEndpointOptions, Endpoint, type EndpointFlags } from "./endpoint.ts";
import { print } from "./terminal.ts";

export interface ShareFlags extends EndpointFlags {
  share?: boolean;
  days?: string;
}

export function addShareOptions(command: Command): void {
  addEndpointOptions(
    command.option("--share", "Store the report on your Worker, and print its link in place of the report"),
  ).option("--days <n>", "How long the link lasts, in place of 30 days");
}

/** Checks the flags before a long run begins, and returns what shares its report. */
export function prepareShare(flags: ShareFlags, settings: Settings): ((report: Report) => Promise<void>) | undefined {
  if (!flags.share) {
    const stray = (["endpoint", "token", "days"] as const).find((flag) => flags[flag] !== undefined);
    if (stray !== undefined) throw new InputError(`--${stray} goes with --share.`);
    const unused = (["examples", "clients"] as const).find((flag) => settings[flag] && settings.format !== "html");
    if (unused !== undefined) throw new InputError(`--${unused} goes with --share or --format html.`);
    return undefined;
  }
  const endpoint = new Endpoint(flags);
  const { examples = false, clients = false } = settings;
  const query = new URLSearchParams({ examples: String(examples), clients: String(clients) });
  if (flags.days !== undefined) query.set("days", String(readWholeNumber("days", flags.days)));
  return async (report) => {
    const body = JSON.stringify(forSharing(report, { examples, clients }));
    const { url, expires } = await endpoint.call<{ url: string; expires: string }>("POST", `/v1/shares?${query}`, body);
    await print(process.stdout, `${printable(url)}\n`);
    await print(process.stderr, `Whoever has the link can read the report until ${printable(expires)}.\n`);
  };
}
