import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { Scanner } from "../../grammar/scanner.ts";
import { detach, shorten } from "../../grammar/text.ts";
import { Directive, End } from "../../grammar/tokens.ts";

const MAX_VARIABLES = 1000;

/** The part of sqlcmd that shapes a script's text: `:setvar` and `$(name)`. No other command is run. */
export class Sqlcmd {
  private readonly variables = new Map<string, string>();

  private valueOf(name: string): string | undefined {
    return this.variables.get(name.toLowerCase());
  }

  /** Gives a variable a value, as `sqlcmd -v` does. A `:setvar` wins over it. */
  preset(name: string, value: string): void {
    if (this.valueOf(name) === undefined) this.variables.set(name.toLowerCase(), value);
  }

  /** The text as the server would receive it: variables are substituted, and sqlcmd commands become empty lines. */
  apply(sql: string, warn: (warning: string, offset: number) => void): string {
    if (!(sql.includes(":") || sql.includes("!")) || !/^[ \t]*[:!]/m.test(sql)) return this.substitute(sql);
    const scanner = new Scanner(sql, true);
    let text = "";
    let from = 0;
    for (let token = scanner.next(); token.tokenType !== End; token = scanner.next()) {
      if (token.tokenType !== Directive) continue;
      text += this.substitute(sql.slice(from, token.start));
      from = token.end;
      this.run(this.substitute(token.text), (warning) => warn(warning, token.start));
    }
    return text + this.substitute(sql.slice(from));
  }

  private run(command: string, warn: (warning: string) => void): void {
    if (/^:r\b/i.test(command)) warn(`${shorten(command.trim())} is not run, so what that file holds is left out.`);
    const [, name, quoted, bare] = /^:setvar\s+([^\s"]+)\s*(?:"((?:[^"]|"")*)"|(\S+))?/i.exec(command) ?? [];
    if (name === undefined) return;
    const value = quoted?.replaceAll('""', '"') ?? bare;
    if (value === undefined) this.variables.delete(name.toLowerCase());
    else if (this.variables.size < MAX_VARIABLES || this.valueOf(name) !== undefined)
      this.variables.set(name.toLowerCase(), detach(value));
  }

  private substitute(text: string): string {
    if (this.variables.size === 0) return text;
    let added = 0;
    // Once past the limit the entry is refused, so there is no need to make it longer still.
    return text.replace(/\$\(([^\s()]+)\)/g, (whole, name: string) => {
      const value = added > MAX_ENTRY_LENGTH + text.length ? undefined : this.valueOf(name);
      added += value?.length ?? 0;
      return value ?? whole;
    });
  }
}
