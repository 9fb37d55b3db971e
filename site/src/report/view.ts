import type { Report } from "../../../workload/report/document.ts";
import { type Child, element, muted } from "./dom.ts";
import { Model } from "./model.ts";
import { pageOf, VIEWS } from "./pages.ts";
import { joined } from "./parts.ts";
import { fragmentOf, link, type Route, routeOf } from "./route.ts";

const HOME: Route = { view: "overview" };
/** This many views are cached, so that going back restores their filters and sort order. */
const KEPT = 20;
const TYPING_PAUSE = 150;

interface Drawn {
  readonly node: HTMLElement;
  readonly heading: HTMLElement;
  readonly under: string;
}

/** Lets a long name break after its dots. */
const breakable = (name: string): Child[] => name.split(/(?<=\.)/).flatMap((part) => [part, element("wbr")]);

function draw(model: Model, route: Route): Drawn {
  const { title, lead, trail, under = route.view, content } = pageOf(model, route);
  const heading = element("h2", { tabindex: "-1" }, ...breakable(title));
  const head = element(
    "div",
    { class: "ap-title" },
    trail && element("nav", { "aria-label": "Breadcrumb" }, ...joined(trail, " / ")),
    heading,
    lead !== undefined && muted(lead),
  );
  return { node: element("div", { class: "ap-view" }, head, ...content), heading, under };
}

/** Shows the view that the URL's fragment names, under a search box and beside a menu. */
class Explorer {
  readonly node: HTMLElement;
  private readonly model: Model;
  private readonly kept = new Map<string, Drawn>();
  private readonly stage = element("div", { class: "ap-stage" });
  private readonly menu = new Map(
    [...VIEWS].flatMap(([view, { label }]) => (label === undefined ? [] : [[view, link({ view }, label)] as const])),
  );
  private readonly box = element("input", {
    type: "search",
    placeholder: "Search tables, columns, modules, templates",
    "aria-label": "Search the report",
    autocomplete: "off",
    spellcheck: "false",
  });
  private typing: ReturnType<typeof setTimeout> | undefined;

  constructor(report: Report) {
    this.model = new Model(report);
    const search = element("div", { class: "ap-search", role: "search", "aria-label": "Report" }, this.box);
    const menu = element("nav", { class: "ap-menu", "aria-label": "Report" }, ...this.menu.values());
    this.node = element(
      "div",
      { class: "ap ap-report" },
      element("div", { class: "ap-frame" }, search, menu, this.stage),
    );
    this.box.addEventListener("input", () => {
      clearTimeout(this.typing);
      this.typing = setTimeout(() => this.search(), TYPING_PAUSE);
    });
    this.box.addEventListener("keydown", ({ key, isComposing }) => {
      if (key === "Enter" && !isComposing) this.search()?.heading.focus();
    });
    const follow = (): void => (this.node.isConnected ? this.follow() : removeEventListener("hashchange", follow));
    addEventListener("hashchange", follow);
    this.open();
  }

  private open(): Drawn {
    clearTimeout(this.typing);
    const route = routeOf(location.hash) ?? HOME;
    this.box.value = route.query ?? "";
    return this.show(route);
  }

  private follow(): void {
    const { heading } = this.open();
    // A host page's own anchors keep their focus.
    if (location.hash !== "" && routeOf(location.hash) === undefined) return;
    heading.focus({ preventScroll: true });
    if (this.node.getBoundingClientRect().top < 0) this.node.scrollIntoView();
  }

  /** Shows the results for the search box. A search adds one history entry, however many keys were typed. */
  private search(): Drawn | undefined {
    clearTimeout(this.typing);
    const query = this.box.value;
    const searching = routeOf(location.hash)?.view === "search";
    if (query.trim() === "" && !searching) return undefined;
    const route = query.trim() === "" ? HOME : { view: "search", query };
    history[searching ? "replaceState" : "pushState"](null, "", fragmentOf(route));
    return this.show(route);
  }

  private show(route: Route): Drawn {
    const key = fragmentOf(route);
    const drawn = this.kept.get(key) ?? draw(this.model, route);
    this.kept.delete(key);
    this.kept.set(key, drawn);
    for (const old of [...this.kept.keys()].slice(0, -KEPT)) this.kept.delete(old);
    this.stage.replaceChildren(drawn.node);
    for (const [view, item] of this.menu)
      item.ariaCurrent = view === route.view ? "page" : view === drawn.under ? "true" : null;
    return drawn;
  }
}

/** The one view of a report: in the playground, behind a share link, and in the HTML file. */
export const reportView = (report: Report): HTMLElement => new Explorer(report).node;
