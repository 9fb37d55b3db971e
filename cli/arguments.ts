import type { Command } from "commander";
import { didYouMean } from "../grammar/text.ts";
import { InputError } from "../metadata/errors.ts";

const wordOf = (arg: string): string => arg.replace(/^--?/, "").toLowerCase();

/** Rewrites the original's spellings (`-numselect 5 -randsel`) as `randsel --numselect 5`. */
export function modernise(args: readonly string[], program: Command): string[] {
  const names = program.commands.map((command) => command.name());
  const groups = program.commands.filter(({ commands }) => commands.length > 0).map((command) => command.name());
  const options = program.commands
    .flatMap((command) => [command, ...command.commands])
    .flatMap((command) => command.options);
  let mode: string | undefined;
  const rest: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] as string;
    if (arg === "--") {
      rest.push(...args.slice(at));
      break;
    }
    const dashed = /^--?[a-z]\w/i.test(arg);
    const option = dashed ? options.find(({ long }) => long === `--${wordOf(arg)}`) : undefined;
    if (option !== undefined) {
      rest.push(option.long as string);
      if (option.required && at + 1 < args.length) rest.push(args[++at] as string);
    } else if (names.includes(wordOf(arg)) && (mode === undefined || (dashed && !groups.includes(mode)))) {
      if (mode !== undefined) throw new InputError(`Give one mode, not both ${mode} and ${wordOf(arg)}.`);
      mode = wordOf(arg);
    } else rest.push(arg === "-?" || arg === "/?" ? "-h" : dashed ? arg.replace(/^--?/, "--") : arg);
  }
  if (mode !== undefined) return [mode, ...rest];
  if (rest.length === 0 || rest.some((arg) => /^(-h|--help|help|-V|--version)$/.test(arg))) return rest;
  const hint = rest.map((arg) => didYouMean(wordOf(arg), names)).find(Boolean);
  throw new InputError(`${rest[0]} is not a mode. ${hint ?? `The modes are ${names.join(", ")}.`}`);
}
