// The card that lists the templates which use a column or an object.

import { plural } from "../../../../grammar/text.ts";
import type { Report, ReportTemplate } from "../../../../workload/report/document.ts";
import { formatTime } from "../../../../workload/report/sections.ts";
import type { TableUse } from "../../../../workload/report/use-document.ts";
import type { Cell } from "../../../../workload/text-table.ts";
import { type Child, element, isRole, muted, ROLES, roleBadge } from "../dom.ts";
import type { User } from "../model.ts";
import { card, doesNotSay, joined, list, notice, tag, templateLink } from "../parts.ts";
import { objectLink } from "../route.ts";

/** The roles and writes in some uses. */
function actsOf(uses: readonly TableUse[]): string[] {
  return [
    ...ROLES.filter((role) => uses.some((use) => use[role].length > 0)),
    ...(uses.some(({ inserted }) => inserted.length > 0) ? ["insert"] : []),
    ...(uses.some(({ updated }) => updated.length > 0) ? ["update"] : []),
    ...(uses.some(({ deletes }) => deletes) ? ["delete"] : []),
  ];
}

export function actBadges(acts: readonly string[]): HTMLElement {
  const badge = (act: string): HTMLElement => (isRole(act) ? roleBadge(act) : tag(act));
  return element("span", { class: "ap-tags" }, ...acts.map(badge));
}

/** Links to the modules in `via`. They are joined by commas, not arrows, as they may be on different paths. */
export const pathLinks = (via: readonly string[]): Child[] => joined(via.map(objectLink), ", ");

function senders({ clients = [], moreClients }: ReportTemplate): string {
  const names = clients.map(
    ({ login, application }) => (login ?? "unknown login") + (application === null ? "" : ` (${application})`),
  );
  return names.join(", ") + (moreClients ? " and more that are not listed" : "");
}

const viaOf = ({ uses }: User): string[] => [...new Set(uses.flatMap(({ via }) => via))];

function about(user: User): HTMLElement {
  const { item, index, uses } = user;
  const [via, sent] = [viaOf(user), senders(item)];
  const through = uses.some((use) => use.via.length === 0) ? "Directly, and through " : "Through ";
  return element(
    "div",
    { class: "ap-user" },
    templateLink(item.template, index),
    via.length > 0 && muted(through, ...pathLinks(via)),
    sent !== "" && muted(`Sent by ${sent}`),
    item.incomplete === true && element("p", {}, tag("incomplete")),
  );
}

function userTable(users: readonly User[]): HTMLElement {
  const byRow = new Map<readonly Cell[], User>();
  for (const user of users) {
    const { count, last, template } = user.item;
    // The filter finds paths and clients too.
    const text = `${template} ${viaOf(user).join(" ")} ${senders(user.item)}`;
    byRow.set([count, actsOf(user.uses).join(" "), last ? formatTime(last) : null, text], user);
  }
  return list(
    { title: "Templates", header: ["executions", "use", "last", "text"], rows: [...byRow.keys()] },
    {
      textHeading: "template",
      pageSize: 10,
      cell(row, column) {
        const user = byRow.get(row) as User;
        if (column === 2) return element("span", { class: "ap-time" }, row[2] === null ? "unknown" : String(row[2]));
        return column === 1 ? actBadges(actsOf(user.uses)) : column === 3 ? about(user) : undefined;
      },
    },
  );
}

/** Lists the templates, and says why some may be missing, so that an empty list is not taken for "unused". */
export function usersCard(title: string, { templates }: Report, users: readonly User[]): HTMLElement {
  const silent = templates.items.filter(({ uses }) => uses === undefined).length;
  if (silent > 0 && silent === templates.items.length)
    return card(title, "", false, doesNotSay("which templates use it"));
  return card(
    title,
    users.length > 1 ? `${plural(users.length, "template")}, the most run first.` : "",
    false,
    notice(
      templates.missed > 0 &&
        "The list of templates is cut, so others may use it too, and those listed may have other clients and paths.",
      silent > 0 && `This report does not say what ${plural(silent, "template")} of its list may use.`,
    ),
    users.length > 0 ? userTable(users) : muted("None of the listed templates, as far as they could be seen."),
    users.some(({ item }) => item.clients === undefined) && doesNotSay("which logins and applications send them"),
  );
}
