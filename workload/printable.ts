/** Makes control and direction characters visible, so that a log cannot drive the terminal that shows it. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (char) => (/\s/.test(char) ? " " : "\ufffd"));
}

export const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");

/** Writes each text as one printable line. */
export const asLines = (texts: readonly string[], indent = ""): string =>
  texts.map((text) => `${indent}${printable(text)}\n`).join("");
