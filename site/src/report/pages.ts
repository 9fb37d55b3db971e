import type { Model } from "./model.ts";
import { notFound, type Page } from "./parts.ts";
import type { Route } from "./route.ts";
import { columnPage } from "./views/column.ts";
import {
  clientsPage,
  columnsPage,
  modulesPage,
  setsPage,
  skipsPage,
  tablesPage,
  templatesPage,
  unreadPage,
  untouchedPage,
  writesPage,
  yieldsPage,
} from "./views/lists.ts";
import { objectPage } from "./views/object.ts";
import { overviewPage } from "./views/overview.ts";
import { searchPage } from "./views/search.ts";
import { templatePage } from "./views/template.ts";

/** Every view by its name in the URL. Those with a label are in the menu, in this order. */
export const VIEWS = new Map<string, { label?: string; draw(model: Model, route: Route): Page }>([
  ["overview", { label: "Overview", draw: overviewPage }],
  ["tables", { label: "Tables", draw: tablesPage }],
  ["columns", { label: "Columns", draw: columnsPage }],
  ["templates", { label: "Templates", draw: templatesPage }],
  ["modules", { label: "Modules", draw: modulesPage }],
  ["unread", { label: "Unread columns", draw: unreadPage }],
  ["untouched", { label: "Untouched objects", draw: untouchedPage }],
  ["writes", { label: "Writes", draw: writesPage }],
  ["sets", { label: "Column sets", draw: setsPage }],
  ["clients", { label: "Clients", draw: clientsPage }],
  ["skips", { label: "Skipped entries", draw: skipsPage }],
  ["yields", { label: "Yields", draw: yieldsPage }],
  ["object", { draw: objectPage }],
  ["column", { draw: columnPage }],
  ["template", { draw: templatePage }],
  ["search", { draw: searchPage }],
]);

export const pageOf = (model: Model, route: Route): Page =>
  VIEWS.get(route.view)?.draw(model, route) ?? notFound("view");
