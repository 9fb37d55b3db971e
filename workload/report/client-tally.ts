import type { Entry } from "../../logs/readers/entry.ts";
import type { Client } from "./reach-document.ts";
import { TopCounter } from "./top-counter.ts";

/** Counts executions by login and application, and finds the time span. */
export class ClientTally {
  first: string | null = null;
  last: string | null = null;
  private readonly clients = new TopCounter([]);

  get isCut(): boolean {
    return this.clients.missed > 0;
  }

  add({ login, application, executions, time, since = time }: Entry): void {
    if (login !== undefined || application !== undefined)
      this.addClient({ login: login ?? null, application: application ?? null, executions });
    if (time !== undefined) this.addSpan(since ?? time, time);
  }

  addClient({ login, application, executions }: Client): void {
    this.clients.add(JSON.stringify([login, application]), { count: executions });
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
}
