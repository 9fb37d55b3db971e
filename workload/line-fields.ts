/** Keeps the separators of the line formats out of a name or constant. */
export function encodeField(text: string): string {
  return text.replace(/[%,:\r\n\u0085\u2028\u2029]/g, encodeURIComponent);
}
