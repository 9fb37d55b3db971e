import type { Entry } from "../../logs/readers/entry.ts";
import { memoize } from "../../metadata/cache.ts";
import type { Client } from "./reached-document.ts";
import { TOP_LIST_LENGTH, TopCounter } from "./top-counter.ts";
import type { TemplateClient } from "./use-document.ts";

function parseClient(key: string): TemplateClient {
  const [login, application] = JSON.parse(key) as [string | null, string | null];
  return { login, application };
}

/** Counts executions by login and application, and finds the time span. */
export class ClientTally {
  first: string | null = null;
  last: string | null = null;
  private readonly clients = new TopCounter([]);
  /** Templates share one object for each client, and so can compare clients by address. */
  private readonly clientOf = memoize(TOP_LIST_LENGTH, () => 1, parseClient);

  get isCut(): boolean {
    return this.clients.missed > 0;
  }

  /** Returns the entry's client, if it names one. */
  add({ login, application, executions, time, since = time }: Entry): TemplateClient | undefined {
    if (time !== undefined) this.addSpan(since ?? time, time);
    if (login === undefined && application === undefined) return undefined;
    return this.addClient({ login: login ?? null, application: application ?? null, executions });
  }

  addClient({ login, application, executions }: Client): TemplateClient {
    const key = JSON.stringify([login, application]);
    this.clients.add(key, { count: executions });
    return this.clientOf(key);
  }

  addSpan(first: string | null | undefined, last: string | null | undefined): void {
    if (first && (this.first === null || first < this.first)) this.first = first;
    if (last && (this.last === null || last > this.last)) this.last = last;
  }

  toClients(): Client[] {
    return this.clients.sorted().map(([key, { count }]) => ({ ...parseClient(key), executions: count }));
  }
}
