import { reportCsv } from "./as-csv.ts";
import { reportText } from "./as-text.ts";
import { type Disclosure, forSharing, type Report } from "./document.ts";

/** A way to write a report: for a terminal, for programs, for a spreadsheet, or as one self-contained page. */
export type ReportFormat = "text" | "json" | "csv" | "html";

interface Format {
  readonly mediaType: string;
  readonly extension: string;
  write(report: Report, disclosure: Disclosure): string | Promise<string>;
}

export const REPORT_FORMATS: Readonly<Record<ReportFormat, Format>> = {
  json: { mediaType: "application/json", extension: "json", write: (report) => `${JSON.stringify(report)}\n` },
  text: { mediaType: "text/plain", extension: "txt", write: reportText },
  csv: { mediaType: "text/csv", extension: "csv", write: reportCsv },
  html: {
    mediaType: "text/html",
    extension: "html",
    // An HTML file gets passed around like a share link, so it leaves out the same private details.
    write: async (report, disclosure) => (await import("./as-html.ts")).reportHtml(forSharing(report, disclosure)),
  },
};

export const REPORT_FORMAT_NAMES = Object.keys(REPORT_FORMATS) as ReportFormat[];
