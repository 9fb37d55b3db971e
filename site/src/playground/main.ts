import { bundledName } from "../../../metadata/releases.ts";
import type { Settings } from "../../../workload/options.ts";
import { ChangePanel } from "./change-panel.ts";
import type { CatalogChoice } from "./engine.ts";
import { EXAMPLES, SAMPLE_APP } from "./examples.ts";
import { LogPanel } from "./log-panel.ts";
import { messageOf, notify, part, startEngine } from "./page.ts";
import { QueryPanel } from "./query-panel.ts";

const catalogPicker = part<HTMLSelectElement>("catalog");
const schemaInput = part<HTMLInputElement>("schema-file");
const examplePicker = part<HTMLSelectElement>("example");
const switches = { "expand-views": part<HTMLInputElement>("expand-views"), lenient: part<HTMLInputElement>("lenient") };
const ownOption = new Option("", "own");
let ownCatalog: CatalogChoice;
let sampleCatalog: CatalogChoice;

const settings = (): Settings => ({ expandViews: switches["expand-views"].checked, lenient: switches.lenient.checked });
const catalog = (): CatalogChoice =>
  ownOption.selected && ownOption.isConnected
    ? ownCatalog
    : catalogPicker.value === SAMPLE_APP
      ? sampleCatalog
      : bundledName(catalogPicker.value);

const { engine } = startEngine();
const query = new QueryPanel(engine, settings);
const log = new LogPanel(() => ({ catalog: catalog(), settings: settings() }));
const change = new ChangePanel(() => ({
  catalog: catalog(),
  settings: settings(),
  workload: log.files ?? query.editor.text,
}));
log.onOpen = () => change.refresh();
query.onEdit = () => log.files === undefined && change.refresh();

async function applyChoices(): Promise<void> {
  const isSample = catalogPicker.value === SAMPLE_APP;
  if (isSample && sampleCatalog === undefined) {
    const script = (await import("../../../samples/app/schema.sql?raw")).default;
    sampleCatalog = await engine.compile([new File([script], "schema.sql")], "Bikes");
  }
  change.suggest(isSample ? (await import("../../../samples/app/change.sql?raw")).default : "");
  change.refresh();
  const choice = catalog();
  notify("catalog-notice", typeof choice === "object" ? choice.warnings : []);
  await engine.useCatalog(choice);
  void query.refresh();
  void log.refresh();
  query.editor.complete(await engine.names());
}

async function openSchema(files: File[]): Promise<void> {
  const name = files.length === 1 ? (files[0] as File).name : "your schema";
  ownCatalog = await engine.compile(files, name);
  ownOption.text = name;
  catalogPicker.append(ownOption);
  ownOption.selected = true;
  await applyChoices();
}

/** The query travels in the fragment, which a browser never sends to a server. */
function linkToQuery(): string {
  const fragment = new URLSearchParams({ sql: query.editor.text });
  if (catalogPicker.value !== "" && !ownOption.selected) fragment.set("catalog", catalogPicker.value);
  for (const [flag, { checked }] of Object.entries(switches)) if (checked) fragment.set(flag, "true");
  return new URL(`#${fragment}`, location.href).href;
}

function openLink(): boolean {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const sql = fragment.get("sql");
  if (sql === null) return false;
  const name = fragment.get("catalog") ?? "";
  catalogPicker.value = name === SAMPLE_APP ? name : (bundledName(name) ?? "");
  for (const [flag, input] of Object.entries(switches)) input.checked = fragment.get(flag) === "true";
  query.editor.text = sql;
  return true;
}

/** Turns to the sample application, or away from it. Any other catalog that the user chose stays. */
async function useSampleApp(wanted: boolean): Promise<void> {
  if (wanted === (catalogPicker.value === SAMPLE_APP)) return;
  catalogPicker.value = wanted ? SAMPLE_APP : "";
  await applyChoices();
}

async function openExample(): Promise<void> {
  const example = EXAMPLES[examplePicker.selectedIndex];
  await useSampleApp(example?.catalog === SAMPLE_APP);
  query.editor.text = example?.sql ?? "";
}

async function openSample(isApp: boolean, name: string, text: Promise<{ default: string }>): Promise<void> {
  if (isApp !== (catalogPicker.value === SAMPLE_APP)) {
    examplePicker.selectedIndex = EXAMPLES.findIndex((example) => (example.catalog === SAMPLE_APP) === isApp);
    const isOwnText = !EXAMPLES.some(({ sql }) => sql === query.editor.text);
    await (isOwnText ? useSampleApp(isApp) : openExample());
  }
  log.open([new File([(await text).default], name)]);
}

for (const control of [catalogPicker, ...Object.values(switches)]) control.addEventListener("change", applyChoices);
examplePicker.addEventListener("change", openExample);
part("sample").addEventListener("click", () =>
  openSample(false, "skyserver.csv", import("../../../samples/skyserver.csv?raw")),
);
part("sample-capture").addEventListener("click", () =>
  openSample(true, "events.xml", import("../../../samples/app/events.xml?raw")),
);
schemaInput.addEventListener("change", () => {
  const files = [...(schemaInput.files ?? [])];
  schemaInput.value = "";
  if (files.length > 0) openSchema(files).catch((error: unknown) => notify("catalog-notice", [messageOf(error)]));
});
part("copy-link").addEventListener("click", async () => {
  history.replaceState(null, "", linkToQuery());
  const copied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  part("link-status").textContent =
    `${copied ? "Copied." : "It is in the address bar."}${ownOption.selected && ownOption.isConnected ? " Your schema is not in it." : ""}`;
});
addEventListener("hashchange", () => openLink() && applyChoices());

if (!openLink()) void openExample();
void applyChoices();
