import { perSummary, transitiveAccessesOf } from "../../analysis/access/access-summary.ts";
import { compareText, detach } from "../../grammar/text.ts";
import { boundedCache } from "../../metadata/cache.ts";
import type { Report, ReportTemplate } from "./document.ts";
import type { Sample } from "./samples.ts";
import { joinUses, pathOf, tableUsesOf } from "./table-uses.ts";
import { TopCounter } from "./top-counter.ts";
import { type TableUse, TEMPLATE_CLIENTS, type TemplateClient } from "./use-document.ts";

/** Templates that use a table alike share one `TableUse`. This is about how many characters those may take as JSON. */
const MAX_SHARED = 2_000_000;

/** After this many entries, the templates' times are copied out of the log's text. See `detachTimes`. */
const MAX_TIMED = 4096;

/** Working out an entry's uses is put off, as its template may be evicted first. This bounds the bytes of those waiting. */
const MAX_SAMPLED = 16 * 1024 * 1024;

/** One entry of a template. */
interface Sighting {
  /** Identifies the entry's access summary. */
  readonly id: number;
  sample(): Sample;
  readonly time: string | undefined;
  readonly client: TemplateClient | undefined;
}

/** The details are stored on the counter's tally, so that they are freed when the template is evicted. */
interface TemplateCounts extends Record<"count" | "rows" | "elapsed", number> {
  details?: Details;
}

const compareNames = (a: string | null, b: string | null): number =>
  a === b ? 0 : a === null ? -1 : b === null ? 1 : compareText(a, b);

const compareClients = (a: TemplateClient, b: TemplateClient): number =>
  compareNames(a.login, b.login) || compareNames(a.application, b.application);

/** What is known of one template. A field stays undefined once a report that lacks it has been merged in. */
class Details {
  uses: Map<string, TableUse> | undefined = new Map();
  incomplete = false;
  last: string | null | undefined = null;
  clients: TemplateClient[] | undefined = [];
  moreClients = false;
  /** The entries whose uses are still to be added, by the id of their access summary. */
  readonly samples = new Map<number, Sample>();

  addTime(time: string): void {
    if (this.last === null || (this.last !== undefined && time > this.last)) this.last = time;
  }

  /** Keeps the first ten clients in sort order, so that the list does not depend on the order of the log. */
  addClient(client: TemplateClient): void {
    const { clients } = this;
    if (clients === undefined || clients.includes(client)) return;
    const at = clients.findLastIndex((known) => compareClients(known, client) <= 0);
    const before = clients[at];
    if (before !== undefined && compareClients(before, client) === 0) clients[at] = client;
    else if (clients.length < TEMPLATE_CLIENTS) clients.splice(at + 1, 0, client);
    else {
      this.moreClients = true;
      // The client takes its place in the order, and the last one drops out.
      if (at + 1 < TEMPLATE_CLIENTS) clients.splice(at + 1, TEMPLATE_CLIENTS, client, ...clients.slice(at + 1, -1));
    }
  }

  addUses(added: readonly TableUse[]): void {
    for (const use of added) {
      const path = pathOf(use);
      const known = this.uses?.get(path);
      if (known !== use) this.uses?.set(path, known === undefined ? use : joinUses(known, use));
    }
  }
}

function detailsOf(tally: TemplateCounts): Details {
  tally.details ??= new Details();
  return tally.details;
}

/** Counts templates, with what each touches and who sends it. Times are in whatever unit they are given in. */
export class TemplateTally {
  private readonly counter = new TopCounter<"rows" | "elapsed", TemplateCounts>(["rows", "elapsed"]);
  private readonly shared = boundedCache<string, TableUse>(MAX_SHARED, (_, key) => key.length + 200);
  private sampledSize = 0;
  private timed: Details[] = [];

  add(template: string, amounts: TemplateCounts, { id, sample, time, client }: Sighting): void {
    const details = detailsOf(this.counter.add(template, amounts));
    if (!details.samples.has(id)) this.keep(details, id, sample());
    if (client !== undefined) details.addClient(client);
    if (time === undefined) return;
    details.addTime(time);
    if (this.timed.push(details) === MAX_TIMED) this.detachTimes();
  }

  addReport({ templates, uses = [] }: Report, toUnit: (elapsed: number) => number): void {
    const shared = uses.map((use) => this.share(use));
    for (const { template, count, rows, elapsed, ...item } of templates.items) {
      const details = detailsOf(this.counter.add(template, { count, rows, elapsed: toUnit(elapsed) }));
      if (item.uses === undefined) details.uses = undefined;
      else details.addUses(item.uses.flatMap((index) => shared[index] ?? []));
      if (item.last === undefined) details.last = undefined;
      else if (item.last !== null) details.addTime(item.last);
      if (item.clients === undefined) details.clients = undefined;
      else for (const client of item.clients) details.addClient(client);
      details.incomplete ||= item.incomplete ?? false;
      details.moreClients ||= item.moreClients ?? false;
    }
    this.counter.missed += templates.missed;
  }

  toTemplates(fromUnit: (elapsed: number) => number): Pick<Report, "templates" | "uses"> {
    this.counter.trim();
    this.addSampled();
    const uses: TableUse[] = [];
    const indexes = new Map<string, number>();
    const indexOf = (use: TableUse): number => {
      const key = JSON.stringify(use);
      const index = indexes.get(key) ?? uses.push(use) - 1;
      indexes.set(key, index);
      return index;
    };
    const items = this.counter.sorted().map(([template, tally]): ReportTemplate => {
      const { uses: own, incomplete, last, clients, moreClients } = detailsOf(tally);
      return {
        template,
        count: tally.count,
        rows: tally.rows,
        elapsed: fromUnit(tally.elapsed),
        ...(own && { uses: [...own].sort((a, b) => compareText(a[0], b[0])).map(([, use]) => indexOf(use)) }),
        ...(incomplete && { incomplete }),
        ...(last !== undefined && { last }),
        ...(clients && { clients: clients.map((client) => ({ ...client })), ...(moreClients && { moreClients }) }),
      };
    });
    return { templates: { items, missed: this.counter.missed }, ...(uses.length > 0 && { uses }) };
  }

  private keep({ samples }: Details, id: number, sample: Sample): void {
    samples.set(id, sample);
    this.sampledSize += sample.size;
    if (this.sampledSize < MAX_SAMPLED) return;
    // Recount, because the samples of templates that were cut from the list have been freed.
    this.sampledSize = 0;
    for (const tally of this.counter.values())
      for (const { size } of detailsOf(tally).samples.values()) this.sampledSize += size;
    if (this.sampledSize > MAX_SAMPLED / 2) this.addSampled();
  }

  private addSampled(): void {
    const usesOf = perSummary(
      (summary) => tableUsesOf(transitiveAccessesOf(summary)).map((use) => this.share(use)),
      ({ length }) => 8 * length,
    );
    for (const tally of this.counter.values()) {
      const details = detailsOf(tally);
      for (const sample of details.samples.values()) {
        const summary = sample.summary();
        details.addUses(usesOf(summary));
        details.incomplete ||= summary.warnings.length > 0;
      }
      details.samples.clear();
    }
    this.sampledSize = 0;
  }

  /** A time may be a slice that keeps a whole chunk of the log alive, but a copy for each entry is too slow. */
  private detachTimes(): void {
    for (const details of new Set(this.timed)) details.last &&= detach(details.last);
    this.timed = [];
  }

  private share(use: TableUse): TableUse {
    const key = JSON.stringify(use);
    const known = this.shared.get(key);
    if (known !== undefined) return known;
    this.shared.set(key, use);
    return use;
  }
}
