import { shorten } from "../grammar/text.ts";

const TEMPLATE_LENGTH = 2000;

/** FNV-1a, to tell apart long templates that begin alike. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** A template as lists show it: a long one is cut, and ends with a hash of the whole. */
export function templateKey(template: string): string {
  return template.length <= TEMPLATE_LENGTH ? template : `${shorten(template, TEMPLATE_LENGTH)} ${hashOf(template)}`;
}
