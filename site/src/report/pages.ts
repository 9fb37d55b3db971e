import type { Model } from "./model.ts";
import { notFound, type Page } from "./parts.ts";
import type { Route } from "./route.ts";
import { columnPage } from "./views/column.ts";
import * as lists from "./views/lists.ts";
import { objectPage } from "./views/object.ts";
import { overviewPage } from "./views/overview.ts";
import { searchPage } from "./views/search.ts";
import { templatePage } from "./views/template.ts";

/** Every view by its name in the URL. Those with a label are in the menu, in this order. */
export const VIEWS = new Map<string, { label?: string; draw(model: Model, route: Route): Page }>([
  ["overview", { label: "Overview", draw: overviewPage }],
  ["tables", { label: "Tables", draw: lists.tablesPage }],
  ["columns", { label: "Columns", draw: lists.columnsPage }],
  ["templates", { label: "Templates", draw: lists.templatesPage }],
  ["modules", { label: "Modules", draw: lists.modulesPage }],
  ["unread", { label: "Unread columns", draw: lists.unreadPage }],
  ["untouched", { label: "Untouched objects", draw: lists.untouchedPage }],
  ["writes", { label: "Writes", draw: lists.writesPage }],
  ["sets", { label: "Column sets", draw: lists.setsPage }],
  ["clients", { label: "Clients", draw: lists.clientsPage }],
  ["skips", { label: "Skipped entries", draw: lists.skipsPage }],
  ["yields", { label: "Yields", draw: lists.yieldsPage }],
  ["object", { draw: objectPage }],
  ["column", { draw: columnPage }],
  ["template", { draw: templatePage }],
  ["search", { draw: searchPage }],
]);

export const pageOf = (model: Model, route: Route): Page =>
  VIEWS.get(route.view)?.draw(model, route) ?? notFound("view");
