import type { Role } from "../../../analysis/bound.ts";

export type Child = Node | string | false | undefined;

/** Makes an element. Strings become text nodes, so a user's text can never become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export const muted = (...content: Child[]): HTMLElement => element("p", { class: "ap-muted" }, ...content);
export const mutedSpan = (text: Child): HTMLElement => element("span", { class: "ap-muted" }, text);

export function button(label: Child, onClick: () => unknown): HTMLButtonElement {
  const node = element("button", { type: "button" }, label);
  node.addEventListener("click", onClick);
  return node;
}

export function picker(label: string, choices: readonly string[], onChange: (index: number) => void): HTMLLabelElement {
  const select = element("select", {}, ...choices.map((choice) => element("option", {}, choice)));
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return element("label", { class: "ap-field" }, label, select);
}

export const tableOf = (
  attributes: Record<string, string>,
  headings: readonly Child[],
  body: HTMLElement,
): HTMLElement => element("table", attributes, element("thead", {}, element("tr", {}, ...headings)), body);

export function download(name: string, mediaType: string, text: string): void {
  const url = URL.createObjectURL(new Blob([text], { type: mediaType }));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export const ROLES = ["S", "W", "F"] as const;
export const ROLE_NAMES = { S: "returned", W: "used", F: "read through a function" } as const;

export const isRole = (text: string): text is Role => Object.hasOwn(ROLE_NAMES, text);
export const roleBadge = (role: Role): HTMLElement => element("span", { class: `ap-badge ap-${role}` }, role);

const exact = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export const formatNumber = (value: number): string => exact.format(value);
export const formatShort = (value: number): string => (value < 10_000 ? exact.format(value) : compact.format(value));

export function formatBytes(bytes: number): string {
  const power = Math.min(5, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${exact.format(bytes / 1000 ** power)} ${["B", "kB", "MB", "GB", "TB", "PB"][power]}`;
}
