import type { Remote } from "comlink";
import type { Settings } from "../../../workload/options.ts";
import type { Result } from "../../../workload/results.ts";
import type { Skip } from "../../../workload/skips.ts";
import { element, muted, ROLE_NAMES, ROLES, roleBadge } from "../report/dom.ts";
import { accessesView } from "./accesses-view.ts";
import { Editor } from "./editor.ts";
import type { Engine } from "./engine.ts";
import { messageOf, notify, part } from "./page.ts";

const skipView = ({ code }: Skip): HTMLElement => muted(`Skipped: ${code}.`);

function rolesView(result: Result): HTMLElement[] {
  if (!result.ok) return [skipView(result.error)];
  const groups = ROLES.map((role) => {
    const names = result.columns
      .filter((column) => column.role === role)
      .map(({ source, column }) => element("li", {}, element("code", {}, `${source}.${column}`)));
    return element(
      "div",
      { class: "ap-role", "data-role": role },
      element("p", {}, roleBadge(role), ` ${ROLE_NAMES[role]}`),
      names.length > 0 ? element("ul", {}, ...names) : muted("None"),
    );
  });
  const aggregate = result.aggregate ? "Calls an aggregate" : "No aggregate";
  const width = result.width === null ? "Row width unknown" : `${result.width} bytes a row`;
  return [...groups, muted(`${aggregate}. ${width}. Catalog: ${result.catalog}.`)];
}

/** The editor, and the tabs that show what each mode makes of its text. */
export class QueryPanel {
  readonly editor = new Editor(part("editor"), () => {
    this.onEdit();
    return this.refresh();
  });
  onEdit: () => void = () => undefined;
  private readonly engine: Remote<Engine>;
  private readonly settings: () => Settings;
  private readonly tabs = [...part("tabs").querySelectorAll("button")];
  private mode = "";
  private running = false;
  private stale = false;

  constructor(engine: Remote<Engine>, settings: () => Settings) {
    this.engine = engine;
    this.settings = settings;
    for (const [index, tab] of this.tabs.entries()) {
      tab.addEventListener("click", () => this.select(tab));
      tab.addEventListener("keydown", ({ key }) => {
        const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
        if (step !== 0) this.select(this.tabs.at((index + step) % this.tabs.length) ?? tab);
      });
    }
  }

  /** Analyses the text. Keystrokes that come meanwhile lead to one more pass, not one each. */
  async refresh(): Promise<void> {
    this.stale = true;
    if (this.running) return;
    this.running = true;
    while (this.stale) {
      this.stale = false;
      await this.show(this.editor.text).catch((error: unknown) => notify("query-notice", [messageOf(error)]));
    }
    this.running = false;
  }

  private async show(sql: string): Promise<void> {
    const { engine, mode } = this;
    const { result, marks } = await engine.inspect(sql, this.settings());
    const isNoQuery = !result.ok && result.error.code === "not-a-query";
    // A write or a call has no roles of its own, so the first tab shows its accesses.
    const access =
      mode === "access" || (mode === "" && isNoQuery) ? await engine.accesses(sql, this.settings()) : undefined;
    const output = mode === "" || access !== undefined ? "" : await engine.output(mode, sql, this.settings());
    if (this.stale) return;
    const outcome = access ?? result;
    const error = outcome.ok || sql.trim() === "" ? undefined : outcome.error;
    this.editor.annotate(marks, error);
    const message = error && `Line ${error.line}, column ${error.column}: ${error.message} ${error.hint ?? ""}`;
    notify("query-notice", outcome.ok ? outcome.warnings : message === undefined ? [] : [message]);
    const text =
      mode === "parse" ? JSON.stringify(result, null, 2) : output || "This mode writes nothing for the query.";
    if (access?.ok) part("output").replaceChildren(accessesView(access));
    else if (access !== undefined) part("output").replaceChildren(skipView(access.error));
    else part("output").replaceChildren(...(mode === "" ? rolesView(result) : [element("pre", {}, text)]));
  }

  private select(chosen: HTMLButtonElement): void {
    for (const tab of this.tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
    }
    chosen.focus();
    part("output").setAttribute("aria-labelledby", chosen.id);
    this.mode = chosen.value;
    void this.refresh();
  }
}
