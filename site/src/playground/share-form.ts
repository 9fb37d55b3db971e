import { type Disclosure, forSharing, type Report } from "../../../workload/report/document.ts";
import { button, element, mutedSpan } from "../report/dom.ts";
import { messageOf, notify, part } from "./page.ts";

async function call(method: string, path: string, body?: string): Promise<Response> {
  const response = await fetch(path, {
    method,
    body,
    headers: { Authorization: `Bearer ${part<HTMLInputElement>("token").value.trim()}` },
  });
  const type = response.headers.get("Content-Type") ?? "";
  if (type.includes("problem+json")) throw new Error(((await response.json()) as { detail: string }).detail);
  if (response.status !== 201 && response.status !== 204)
    throw new Error(
      "Sharing needs the AutoParse Worker, and this site is served without it. Send the HTML file instead.",
    );
  return response;
}

const showFailure = (error: unknown): void => notify("share-notice", [messageOf(error)]);

/** What the user lets a share or a downloaded page hold. */
export const chosenDisclosure = (): Disclosure => ({
  examples: part<HTMLInputElement>("examples").checked,
  clients: part<HTMLInputElement>("clients").checked,
});

async function share(report: Report): Promise<void> {
  const { examples, clients } = chosenDisclosure();
  const query = new URLSearchParams({
    days: part<HTMLSelectElement>("days").value,
    examples: String(examples),
    clients: String(clients),
  });
  // What is not wanted in the share does not even leave the machine.
  const response = await call("POST", `/v1/shares?${query}`, JSON.stringify(forSharing(report, { examples, clients })));
  const { id, url, expires } = (await response.json()) as { id: string; url: string; expires: string };
  const withdraw = button("Withdraw", () =>
    call("DELETE", `/v1/shares/${id}`).then(() => link.replaceChildren("Withdrawn."), showFailure),
  );
  const until = mutedSpan(`until ${expires.slice(0, 10)}`);
  const link: HTMLElement = element("p", { class: "ap-controls" }, element("a", { href: url }, url), until, withdraw);
  notify("share-notice", []);
  part("links").append(link);
}

export function onShare(current: () => Report): void {
  part("share").addEventListener("submit", (event) => {
    event.preventDefault();
    share(current()).catch(showFailure);
  });
}
