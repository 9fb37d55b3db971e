import type { Work } from "../../analysis/access/work.ts";
import { detach } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Report, ReportTemplate } from "./document.ts";
import { joinUses, pathOf } from "./table-uses.ts";
import { compareText, TopCounter } from "./top-counter.ts";
import { type TableUse, TEMPLATE_CLIENTS, type TemplateClient } from "./use-document.ts";

/** About how many characters of uses are remembered, so that templates can share them. */
const MAX_SHARED = 2_000_000;

type Amounts = Record<"count" | "rows" | "elapsed", number>;

const compareNames = (a: string | null, b: string | null): number =>
  a === b ? 0 : a === null ? -1 : b === null ? 1 : compareText(a, b);

/** What is known of one template. A part is undefined for good once a report that lacks it takes part. */
class Details {
  uses: Map<string, TableUse> | undefined = new Map();
  incomplete = false;
  last: string | null | undefined = null;
  clients: TemplateClient[] | undefined = [];
  moreClients = false;
  /** The works whose uses are still to be added. */
  readonly works = new Set<Work>();

  addTime(time: string): void {
    if (this.last === null || (this.last !== undefined && time > this.last)) this.last = detach(time);
  }

  /** Keeps the least ten, as those do not depend on the order of the log. */
  addClient(login: string | null, application: string | null): void {
    const { clients } = this;
    if (clients === undefined) return;
    for (const known of clients) if (known.login === login && known.application === application) return;
    const at = clients.findLastIndex(
      (known) => (compareNames(known.login, login) || compareNames(known.application, application)) < 0,
    );
    this.moreClients ||= clients.length === TEMPLATE_CLIENTS;
    if (at + 1 === TEMPLATE_CLIENTS) return;
    clients.splice(at + 1, 0, { login: login && detach(login), application: application && detach(application) });
    if (clients.length > TEMPLATE_CLIENTS) clients.pop();
  }

  addUses(added: readonly TableUse[]): void {
    for (const use of added) {
      const path = pathOf(use);
      const known = this.uses?.get(path);
      if (known !== use) this.uses?.set(path, known === undefined ? use : joinUses(known, use));
    }
  }
}

/** Counts templates, with what each touches and who sends it. Times are in whatever unit they are given in. */
export class TemplateTally {
  private readonly counter = new TopCounter(["rows", "elapsed"]);
  /** Keyed by the counter's own tallies, so that a template's details go when it is cut. */
  private readonly details = new WeakMap<Amounts, Details>();
  private readonly shared = new Map<string, TableUse>();
  private sharedSize = 0;

  add(template: string, amounts: Amounts, { time, login, application }: Entry, work: Work): void {
    const details = this.detailsOf(this.counter.add(template, amounts));
    details.works.add(work);
    if (time !== undefined) details.addTime(time);
    if (login !== undefined || application !== undefined) details.addClient(login ?? null, application ?? null);
  }

  addReport({ templates, uses = [] }: Report, toUnit: (elapsed: number) => number): void {
    const shared = uses.map((use) => this.share(use));
    for (const { template, count, rows, elapsed, ...item } of templates.items) {
      const details = this.detailsOf(this.counter.add(template, { count, rows, elapsed: toUnit(elapsed) }));
      if (item.uses === undefined) details.uses = undefined;
      else details.addUses(item.uses.flatMap((index) => shared[index] ?? []));
      if (item.last === undefined) details.last = undefined;
      else if (item.last !== null) details.addTime(item.last);
      if (item.clients === undefined) details.clients = undefined;
      else for (const { login, application } of item.clients) details.addClient(login, application);
      details.incomplete ||= item.incomplete ?? false;
      details.moreClients ||= item.moreClients ?? false;
    }
    this.counter.missed += templates.missed;
  }

  /** Returns what must be called for each work added since the last time. It asks for uses only if a template still needs them. */
  takeWaiting(): (work: Work, usesOf: () => TableUse[]) => void {
    const waiting = new Map<Work, Details[]>();
    for (const tally of this.counter.values()) {
      const details = this.detailsOf(tally);
      for (const work of details.works) {
        const takers = waiting.get(work) ?? [];
        takers.push(details);
        waiting.set(work, takers);
      }
      details.works.clear();
    }
    return (work, usesOf) => {
      const takers = waiting.get(work);
      if (takers === undefined) return;
      const uses = usesOf().map((use) => this.share(use));
      for (const details of takers) {
        details.addUses(uses);
        details.incomplete ||= work.warnings.length > 0;
      }
    };
  }

  /** Cuts the list to its final length. */
  trim(): void {
    this.counter.trim();
  }

  toTemplates(fromUnit: (elapsed: number) => number): Pick<Report, "templates" | "uses"> {
    const uses: TableUse[] = [];
    const indexes = new Map<string, number>();
    const indexOf = (use: TableUse): number => {
      const key = JSON.stringify(use);
      const index = indexes.get(key) ?? uses.push(use) - 1;
      indexes.set(key, index);
      return index;
    };
    const items = this.counter.sorted().map(([template, tally]): ReportTemplate => {
      const { uses: own, incomplete, last, clients, moreClients } = this.detailsOf(tally);
      return {
        template,
        ...tally,
        elapsed: fromUnit(tally.elapsed),
        ...(own && { uses: [...own].sort((a, b) => compareText(a[0], b[0])).map(([, use]) => indexOf(use)) }),
        ...(incomplete && { incomplete }),
        ...(last !== undefined && { last }),
        ...(clients && { clients, ...(moreClients && { moreClients }) }),
      };
    });
    return { templates: { items, missed: this.counter.missed }, ...(uses.length > 0 && { uses }) };
  }

  private detailsOf(tally: Amounts): Details {
    let details = this.details.get(tally);
    if (details === undefined) {
      details = new Details();
      this.details.set(tally, details);
    }
    return details;
  }

  private share(use: TableUse): TableUse {
    const key = JSON.stringify(use);
    const known = this.shared.get(key);
    if (known !== undefined) return known;
    this.sharedSize += key.length + 200;
    if (this.sharedSize > MAX_SHARED) {
      this.shared.clear();
      this.sharedSize = 0;
    }
    this.shared.set(key, use);
    return use;
  }
}
