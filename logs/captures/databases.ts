import { detach, plural, shorten } from "../../grammar/text.ts";
import type { EntryFields } from "../readers/entry.ts";

const MAX_NAMED = 6;

/** Applies `--database`: keeps the entries of one database, and records which other databases the log has. */
export class DatabaseFilter {
  private readonly wanted: string | undefined;
  private readonly prefix: RegExp | undefined;
  private readonly unseen: (text: string) => void;
  private readonly names = new Map<string, string>();
  private readonly counts = { kept: 0, dropped: 0, unknown: 0, crossing: 0 };
  private last: string | undefined;

  constructor(wanted: string | undefined, unseen: (text: string) => void) {
    this.wanted = wanted;
    const name = wanted?.replace(/\W/g, "\\$&");
    this.prefix =
      name === undefined ? undefined : new RegExp(`(?<!\\w)(${name}[\\]"]?\\s*\\.|use[\\s["]+${name}(?!\\w))`, "i");
    this.unseen = unseen;
  }

  get dropped(): number {
    return this.counts.dropped;
  }

  /** Records a database that the log gives by name or by id. */
  noteDatabase(name: string): void {
    if (name !== this.last && this.names.size <= MAX_NAMED) this.names.set(name.toLowerCase(), detach(shorten(name)));
    this.last = name;
  }

  keeps({ database, sql }: EntryFields): boolean {
    if (database !== undefined) this.noteDatabase(database);
    if (this.wanted === undefined) return true;
    const isOther = database !== undefined && database.toLowerCase() !== this.wanted.toLowerCase();
    this.counts[isOther ? "dropped" : database === undefined ? "unknown" : "kept"]++;
    if (isOther && this.prefix?.test(sql)) {
      this.counts.crossing++;
      this.unseen(sql);
    }
    return !isOther;
  }

  finish({ notes, warn }: { notes: string[]; warn(warning: string): void }, ownCatalog: boolean): void {
    const { wanted, names } = this;
    const { kept, dropped, unknown, crossing } = this.counts;
    const listed = `${[...names.values()].slice(0, MAX_NAMED).join(", ")}${names.size > MAX_NAMED ? " and more" : ""}`;
    const entries = (count: number): string => plural(count, "entry", "entries");
    if (wanted === undefined && ownCatalog && names.size > 1)
      warn(
        `The log is of several databases (${listed}), and all are resolved against one catalog. Choose one with --database.`,
      );
    if (dropped > 0) notes.push(`--database ${wanted} left out ${entries(dropped)} of other databases.`);
    if (dropped > 0 && kept === 0) warn(`No entry is of the database ${wanted}. The log has ${listed}.`);
    if (unknown > 0) warn(`--database kept ${entries(unknown)} whose database the log does not name.`);
    if (crossing > 0)
      warn(
        `--database left out ${entries(crossing)} that ran in another database and may reach into ${wanted} by name.`,
      );
  }
}
