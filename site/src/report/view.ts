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

/**
 * The one view of a report: in the playground, behind a share link, and in the HTML file. It shows the page that the
 * URL's fragment names, under a search box and beside a menu.
 */
export function reportView(report: Report): HTMLElement {
  const model = new Model(report);
  const kept = new Map<string, Drawn>();
  const stage = element("div", { class: "ap-stage" });
  const items = new Map(
    [...VIEWS].flatMap(([view, { label }]) => (label === undefined ? [] : [[view, link({ view }, label)] as const])),
  );
  const box = element("input", {
    type: "search",
    placeholder: "Search tables, columns, modules, templates",
    "aria-label": "Search the report",
    autocomplete: "off",
    spellcheck: "false",
  });
  const searchBar = element("div", { class: "ap-search", role: "search", "aria-label": "Report" }, box);
  const menu = element("nav", { class: "ap-menu", "aria-label": "Report" }, ...items.values());
  const node = element("div", { class: "ap ap-report" }, element("div", { class: "ap-frame" }, searchBar, menu, stage));
  let typing: ReturnType<typeof setTimeout> | undefined;

  function show(route: Route): Drawn {
    const key = fragmentOf(route);
    const drawn = kept.get(key) ?? draw(model, route);
    kept.delete(key);
    kept.set(key, drawn);
    for (const old of [...kept.keys()].slice(0, -KEPT)) kept.delete(old);
    stage.replaceChildren(drawn.node);
    for (const [view, item] of items)
      item.ariaCurrent = view === route.view ? "page" : view === drawn.under ? "true" : null;
    return drawn;
  }

  function open(): Drawn {
    clearTimeout(typing);
    const route = routeOf(location.hash) ?? HOME;
    box.value = route.query ?? "";
    return show(route);
  }

  function follow(): void {
    const { heading } = open();
    // A host page's own anchors keep their focus.
    if (location.hash !== "" && routeOf(location.hash) === undefined) return;
    heading.focus({ preventScroll: true });
    if (node.getBoundingClientRect().top < 0) node.scrollIntoView();
  }

  /** Shows the results for the search box. A search adds one history entry, however many keys were typed. */
  function search(): Drawn | undefined {
    clearTimeout(typing);
    const query = box.value;
    const searching = routeOf(location.hash)?.view === "search";
    if (query.trim() === "" && !searching) return undefined;
    const route = query.trim() === "" ? HOME : { view: "search", query };
    history[searching ? "replaceState" : "pushState"](null, "", fragmentOf(route));
    return show(route);
  }

  box.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(search, TYPING_PAUSE);
  });
  box.addEventListener("keydown", ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) search()?.heading.focus();
  });
  const onHashChange = (): void => (node.isConnected ? follow() : removeEventListener("hashchange", onHashChange));
  addEventListener("hashchange", onHashChange);
  open();
  return node;
}
