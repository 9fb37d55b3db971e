import { type Child, element } from "./dom.ts";

/** A view and its subject, as the URL's fragment holds them. */
export interface Route {
  readonly view: string;
  readonly object?: string;
  readonly column?: string;
  /** A template's place in the report's list, from 1. */
  readonly template?: string;
  readonly query?: string;
}

export const fragmentOf = (route: Route): string => `#${new URLSearchParams(Object.entries(route))}`;

/** Undefined for a fragment that is not the report's, such as the playground's own. */
export function routeOf(fragment: string): Route | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  const view = fields.get("view");
  return view === null ? undefined : { view, ...Object.fromEntries(fields) };
}

export const link = (route: Route, ...content: Child[]): HTMLElement =>
  element("a", { href: fragmentOf(route) }, ...content);

export const objectLink = (object: string): HTMLElement => link({ view: "object", object }, object);

export const columnLink = (object: string, column: string): HTMLElement =>
  link({ view: "column", object, column }, column);

export const templateRoute = (index: number): Route => ({ view: "template", template: String(index + 1) });
