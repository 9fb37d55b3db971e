import { type Command, Option } from "commander";
import type { OptionSpec, Settings } from "../workload/options.ts";

/** Adds options to a command, and gives the settings that they will fill when it is parsed. */
export function addSettings(command: Command, options: Iterable<OptionSpec>): Settings {
  const settings: Settings = {};
  for (const { flag, value, help, required = false, read } of options) {
    command.addOption(
      new Option(`--${flag}${value === undefined ? "" : ` <${value}>`}`, help).makeOptionMandatory(required),
    );
    command.on(`option:${flag}`, (text?: string) => Object.assign(settings, read(text ?? "", settings)));
  }
  return settings;
}
