// Step 2: what was read, and its correction.
import * as api from "./api.js";
import { showError, fill, keepingFocus, list, make, namingControls, part, reveal, select } from "./dom.js";
import { count, roles } from "./words.js";

/** @type {api.ShopFile} */
let file = { name: "", data: "" };
/** @type {(summary: api.Summary | undefined, isNewFile: boolean) => void} */
let onRead = () => undefined;

export const currentFile = () => file;

/** @param {typeof onRead} listener */
export function setUpReading(listener) {
  onRead = listener;
  const answer = (/** @type {string} */ id) => (select(id).value ? select(id).value === "true" : undefined);
  // Roles go by heading, so they do not outlive a change of the headings.
  select("sheet").onchange = () => correct({ sheet: select("sheet").value, roles: {} });
  select("transpose").onchange = () => correct({ transpose: answer("transpose"), roles: {} });
  select("header").onchange = () => correct({ header: answer("header"), roles: {} });
  select("dates").onchange = () => correct({ dates: select("dates").value });
  select("unit").onchange = () => correct({ unit: select("unit").value });
  select("decimal").onchange = () => correct({ decimal: select("decimal").value });
}

/** @param {api.ShopFile} next */
export async function readFile(next) {
  await read(next, true);
  reveal("reading");
  pointAtFault();
}

/** @param {Partial<api.ShopFile>} change */
async function correct(change) {
  await read({ ...file, ...change }, false);
  pointAtFault();
}

/** @param {api.ShopFile} next @param {boolean} isNewFile */
async function read(next, isNewFile) {
  file = next;
  part("reading").ariaBusy = "true";
  /** @type {api.Reading} */
  const reading = await api.read(next).catch((/** @type {Error} */ error) => ({ error: { code: "failed", message: error.message } }));
  if (file !== next) return; // a later reading has begun
  keepingFocus(() => show(reading));
  part("reading").ariaBusy = "false";
  onRead(reading.shop, isNewFile);
}

function pointAtFault() {
  const cell = part("preview").querySelector(".fault.cell");
  if (cell instanceof HTMLElement) part("preview-scroll").scrollLeft = cell.offsetLeft - 60;
}

/** @param {{machines: number, no_machine?: boolean}} stage */
function machinesOf(stage) {
  if (stage.no_machine) return " (no machine)";
  return stage.machines > 1 ? ` (${stage.machines} machines)` : "";
}

/** @param {api.Reading} reading */
function show({ shop, table, sheets = [], warnings = [], error }) {
  part("summary").textContent = shop ? `${file.name}: ${describe(shop)}.` : `${file.name} cannot be planned yet.`;
  const factories = shop?.factories ?? [];
  list("route", factories.length === 1
    ? factories[0].stages.map((stage, k) => `${k + 1}. ${stage.name}${machinesOf(stage)}`)
    : factories.map((factory) => `${factory.name}: ${count(factory.jobs, "job")}, ${count(factory.stages.length, "stage")}`));
  showError("read-problem", error?.message);
  list("read-warnings", warnings.map(namingControls));
  part("table-part").hidden = part("read-options").hidden = !table;
  if (!table) return;
  showTable(table);
  part("sheet-field").hidden = sheets.length < 2;
  fill(select("sheet"), [["", "Find it for me"], ...sheets.map((name) => [name, name])], file.sheet ?? "");
  select("transpose").value = String(file.transpose ?? "");
  // These are offered only where the file leaves them open, and a message then names their field.
  const said = [...warnings, error?.message].join(" ");
  for (const id of /** @type {const} */ (["header", "dates", "decimal", "unit"])) {
    select(id).value = String(file[id] ?? "");
    part(`${id}-field`).hidden = !select(id).value && !said.includes(`file.${id}`) && document.activeElement !== select(id);
  }
}

/** @param {api.Summary} shop */
function describe({ factories }) {
  const jobs = count(factories.reduce((sum, factory) => sum + factory.jobs, 0), "job");
  return factories.length > 1
    ? `${jobs} in ${factories.length} factories`
    : `${jobs} through ${count(factories[0].stages.length, "stage")}`;
}

/** @param {api.Table} table */
function showTable(table) {
  const unused = table.columns.map(({ role }) => role === "note" || role === "unused");
  const rows = table.rows.map((row) => make("tr", { className: row.number === table.header ? "heading" : "" },
    make("th", { scope: "row" }, String(row.number)),
    ...table.columns.map((_, i) => {
      const cell = make("td", { title: row.cells[i] ?? "" }, row.cells[i] ?? "");
      const inColumn = i + 1 === table.fault_column;
      const inRow = row.number === (table.fault_row ?? (inColumn ? table.header : 0));
      cell.classList.toggle("unused", unused[i]);
      cell.classList.toggle("fault", inRow);
      cell.classList.toggle("cell", inRow && inColumn);
      return cell;
    })));
  part("preview").replaceChildren(
    make("thead", {}, make("tr", {}, make("td"), ...table.columns.map((column, i) => make("td", {}, roleList(column, i))))),
    make("tbody", {}, ...rows));
  const more = [table.more_rows && count(table.more_rows, "more row"), table.more_columns && count(table.more_columns, "more column")]
    .filter(Boolean);
  const turned = table.transposed ? "The file's columns are shown here as rows. " : "";
  part("preview-more").textContent = turned + (more.length ? `Not shown: ${more.join(" and ")}.` : "");
}

/** @param {api.Column} column @param {number} i */
function roleList({ name, role }, i) {
  const set = new Map(Object.entries(file.roles ?? {}));
  const known = roles.some(([value]) => value === role);
  const options = [["", set.has(name) || known || !role ? "Find it for me" : role], ...roles];
  const choice = make("select", { id: `role-${i}`, ariaLabel: `What column ${name} holds` });
  choice.onchange = () => {
    // A job has one name, one due date and so on, so such a role moves to the column.
    const single = !["stage", "note", "unused"].includes(choice.value);
    const rest = [...set].filter(([other, its]) => other !== name && !(single && its === choice.value));
    void correct({ roles: Object.fromEntries(choice.value ? [...rest, [name, choice.value]] : rest) });
  };
  return fill(choice, options, set.get(name) ?? (known ? role : ""));
}
