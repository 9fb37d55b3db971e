import { intern } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Client } from "./reached-document.ts";
import { TOP_LIST_LENGTH, TopCounter } from "./top-counter.ts";
import type { TemplateClient } from "./use-document.ts";

interface KnownClient {
  readonly client: TemplateClient;
  readonly key: string;
}

/** Counts executions by login and application, and finds the time span. */
export class ClientTally {
  first: string | null = null;
  last: string | null = null;
  private readonly clients = new TopCounter([]);
  /** By login, then application. It saves making a key for each entry, and lets templates compare clients by address. */
  private readonly known = new Map<string | null, Map<string | null, KnownClient>>();
  private knownCount = 0;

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
    const { client, key } = this.known.get(login)?.get(application) ?? this.learn(login, application);
    this.clients.add(key, { count: executions });
    return client;
  }

  addSpan(first: string | null | undefined, last: string | null | undefined): void {
    if (first && (this.first === null || first < this.first)) this.first = first;
    if (last && (this.last === null || last > this.last)) this.last = last;
  }

  toClients(): Client[] {
    return this.clients.sorted().map(([key, { count }]) => {
      const [login, application] = JSON.parse(key) as [string | null, string | null];
      return { login, application, executions: count };
    });
  }

  private learn(login: string | null, application: string | null): KnownClient {
    if (++this.knownCount % TOP_LIST_LENGTH === 0) this.known.clear();
    const client = { login: login && intern(login), application: application && intern(application) };
    const known = { client, key: intern(JSON.stringify([login, application])) };
    this.known.set(
      client.login,
      (this.known.get(login) ?? new Map<string | null, KnownClient>()).set(client.application, known),
    );
    return known;
  }
}
