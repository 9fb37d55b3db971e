import type { Settings } from "../../../workload/options.ts";
import type { CatalogChoice } from "./engine.ts";
import { messageOf, nameOfLog, notify, part, startEngine } from "./page.ts";

const PAUSE_MS = 400;

/** Takes a migration and shows what it breaks. Each run has a Web Worker of its own, so that typing cuts it short. */
export class ChangePanel {
  private readonly input = part<HTMLTextAreaElement>("change");
  private readonly choices: () => { catalog: CatalogChoice; settings: Settings; workload: File[] | string };
  private timer: ReturnType<typeof setTimeout> | undefined;
  private stop: (() => void) | undefined;

  constructor(choices: ChangePanel["choices"]) {
    this.choices = choices;
    this.input.addEventListener("input", () => this.refresh());
  }

  /** Puts in an example, unless the user has typed a migration of their own. */
  suggest(change: string): void {
    if (this.input.value === this.input.defaultValue) this.input.value = change;
    this.input.defaultValue = change;
  }

  refresh(): void {
    clearTimeout(this.timer);
    this.stop?.();
    this.timer = setTimeout(() => this.run(), PAUSE_MS);
  }

  private async run(): Promise<void> {
    const { catalog, settings, workload } = this.choices();
    const change = this.input.value;
    part("change-scope").textContent = typeof workload === "string" ? "the query above" : nameOfLog(workload);
    if (change.trim() === "") return this.show("", []);
    const { engine, stop } = startEngine();
    this.stop = stop;
    part("impact").ariaBusy = "true";
    try {
      await engine.useCatalog(catalog);
      this.show(await engine.impact(change, workload, settings), []);
    } catch (error) {
      this.show("", [messageOf(error)]);
    }
    stop();
  }

  private show(text: string, errors: readonly string[]): void {
    Object.assign(part("impact"), { textContent: text, hidden: text === "", ariaBusy: "false" });
    notify("change-notice", errors);
  }
}
