import { type Remote, wrap } from "comlink";
import { element } from "../report/dom.ts";
import type { Engine } from "./engine.ts";

/** An element of the playground's markup. */
export function part<Element extends HTMLElement = HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

export function startEngine(): { engine: Remote<Engine>; stop(): void } {
  const worker = new Worker(new URL("./engine.ts", import.meta.url), { type: "module" });
  return { engine: wrap<Engine>(worker), stop: () => worker.terminate() };
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const nameOfLog = (files: readonly File[]): string =>
  files.length === 1 ? (files[0] as File).name : `${files.length} files`;

const SHOWN_MESSAGES = 5;

/** Shows messages in a notice, or hides it when there are none. All but the first few are folded away. */
export function notify(id: string, messages: readonly string[]): void {
  const paragraphs = messages.map((message) => element("p", {}, message));
  const folded = paragraphs.splice(SHOWN_MESSAGES);
  const details = element("details", {}, element("summary", {}, `${folded.length} more`), ...folded);
  part(id).replaceChildren(...paragraphs, ...(folded.length > 0 ? [details] : []));
  part(id).hidden = messages.length === 0;
}
