import { proxy } from "comlink";
import { plural } from "../../../grammar/text.ts";
import { comparePaths } from "../../../schema/file-order.ts";
import type { Settings } from "../../../workload/options.ts";
import type { Report } from "../../../workload/report/document.ts";
import { REPORT_FORMATS } from "../../../workload/report/formats.ts";
import { button, download } from "../report/dom.ts";
import type { CatalogChoice } from "./engine.ts";
import { messageOf, nameOfLog, notify, part, startEngine } from "./page.ts";
import { chosenDisclosure, onShare } from "./share-form.ts";

/** Takes a log and shows its report. Each run has a Web Worker of its own, so cancelling is immediate. */
export class LogPanel {
  private readonly choices: () => { catalog: CatalogChoice; settings: Settings };
  /** The files that make up the log, in the order that they are read. */
  files: File[] | undefined;
  onOpen: () => void = () => undefined;
  private report: Report | undefined;
  private stop: (() => void) | undefined;

  constructor(choices: LogPanel["choices"]) {
    this.choices = choices;
    const input = part<HTMLInputElement>("log-file");
    input.addEventListener("change", () => {
      this.open([...(input.files ?? [])]);
      input.value = "";
    });
    part("cancel").addEventListener("click", () => this.finish(["Cancelled."]));
    this.acceptDrops();
    for (const [name, { extension, mediaType, write }] of Object.entries(REPORT_FORMATS)) {
      part("downloads").append(
        button(name === "text" ? "Text" : name.toUpperCase(), async () =>
          download(`report.${extension}`, mediaType, await write(this.report as Report, chosenDisclosure())),
        ),
      );
    }
    onShare(() => this.report as Report);
  }

  /** Reads the current log, if there is one, under the current choices. */
  async refresh(): Promise<void> {
    const { files } = this;
    if (files === undefined) return;
    const name = nameOfLog(files);
    const size = files.reduce((sum, file) => sum + file.size, 0);
    this.finish([]);
    const { engine, stop } = startEngine();
    const { catalog, settings } = this.choices();
    const showProgress = (bytes: number, entries: number): void => {
      part<HTMLProgressElement>("progress").value = bytes / Math.max(1, size);
      part("progress-text").textContent = `${name}: ${plural(entries, "entry", "entries")}`;
    };
    this.stop = stop;
    showProgress(0, 0);
    part("running").hidden = false;
    part("result").hidden = true;
    try {
      await engine.useCatalog(catalog);
      const [{ report, messages }, { reportView }] = await Promise.all([
        engine.report(files, settings, proxy(showProgress)),
        import("../report/view.ts"),
      ]);
      if (this.stop !== stop) return;
      this.report = report;
      this.finish(messages);
      part("log-name").textContent = name;
      part("report").replaceChildren(reportView(report));
      part("result").hidden = false;
    } catch (error) {
      this.finish([`${name}: ${messageOf(error)}`]);
    }
  }

  open(files: readonly File[]): void {
    if (files.length === 0) return;
    this.files = files.toSorted((a, b) => comparePaths(a.name, b.name));
    part("drop").scrollIntoView();
    this.onOpen();
    void this.refresh();
  }

  private finish(messages: readonly string[]): void {
    this.stop?.();
    this.stop = undefined;
    part("running").hidden = true;
    notify("log-notice", messages);
  }

  /** A log may be dropped anywhere, the editor included, which would otherwise try to open it. */
  private acceptDrops(): void {
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      const onDrag = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        part("drop").classList.toggle("ap-dragging", type === "dragover");
        if (type === "drop") this.open([...event.dataTransfer.files]);
      };
      document.addEventListener(type, onDrag, { capture: true });
    }
  }
}
