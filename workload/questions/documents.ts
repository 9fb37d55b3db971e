import type { Dependent } from "../../analysis/access/dependents.ts";
import type { Role } from "../../analysis/bound.ts";
import type { Refusal } from "../../impact/review.ts";

/** Text that could not be seen into, and that holds a name in question. */
export interface Doubt {
  /** The entry's template, or its text with the numbers masked if it was skipped. It is null for a module by itself. */
  template: string | null;
  /** The module whose body holds the text, or null for an entry. */
  module: string | null;
  /** How many times the template ran. It is 0 for a module. */
  executions: number;
  /** Which name it holds, and why it cannot be seen. */
  reason: string;
}

/** How much of the log an answer rests on. */
export interface Coverage {
  /** The executions of all entries. */
  executions: number;
  /** Those of entries that were skipped. */
  skipped: number;
  /** Those of the skipped that touch nothing by their nature, such as `SELECT 1`, and so hide nothing. Absent if there are none. */
  harmless?: number;
  /** Those of entries that were answered, but of which a part could not be seen. */
  incomplete: number;
  /** Set by `impact` where none of the log's entries could be analysed, so that its lists say nothing of the workload. */
  noneAnalysed?: true;
}

/** The entries of one template that reach what was asked about. */
export interface WhoTemplate {
  /** The entry with its constants masked. */
  template: string;
  /** How many times it ran. */
  executions: number;
  /** The highest role in which it reads, or null if it only writes or calls. */
  role: Role | null;
  /** How it writes. */
  writes: ("insert" | "update" | "delete")[];
  /** The views, functions, procedures and triggers on any way there, the outermost first. */
  via: string[];
  /** Who ran it. */
  logins: string[];
  /** The programs that sent it. */
  applications: string[];
  /** When it last ran, in ISO 8601, or null where the log has no times. */
  last: string | null;
}

/** Who uses a column, a table or a module. */
export interface Who {
  /** Its name, as the catalog spells it. */
  of: string;
  /** The templates that reach it, the most executed first. */
  templates: WhoTemplate[];
  /** All in the schema that needs it, at any depth, whether the log reaches that or not. */
  dependents: Dependent[];
  /** The unseen text that holds its name. */
  doubtful: Doubt[];
  /** How much of the log was seen. */
  coverage: Coverage;
  /** What the log or the catalog is known to leave out. */
  notes: string[];
}

/** A template that a change breaks, or makes run differently. */
export interface Affected {
  /** The entry with its constants masked. */
  template: string;
  /** How many times it ran. */
  executions: number;
  /** The first cause that was found. */
  reason: string;
}

/** What a change does to a workload and to the schema. The lists of templates have the most executed first. */
export interface Impact {
  /** The templates that ran before and would fail now. */
  breaks: Affected[];
  /** Those that still run, but differently. */
  changes: Affected[];
  /** The modules that newly fail, or reach one that does, called or not. */
  objects: {
    /** The module's name. */
    name: string;
    /** What it is. */
    kind: "view" | "scalar function" | "table function" | "procedure" | "trigger";
    /** The first cause that was found. */
    reason: string;
  }[];
  /** The unseen text that holds a name which is gone. */
  doubtful: Doubt[];
  /** What SQL Server would not run. The other lists are worked out as if it had. */
  refused: Refusal[];
  /** The names of the views that need `sp_refreshview`, in an order in which to run it. The other lists are worked out as if it had run. */
  refresh: string[];
  /** The parts of the change that cannot be seen. */
  warnings: string[];
  /** How much of the log was seen. */
  coverage: Coverage;
  /** What the log or the catalog is known to leave out. */
  notes: string[];
}
