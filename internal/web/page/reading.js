// Step 2: what was read, and its correction.
import * as api from "./api.js";
import { complain, fill, input, keepingFocus, list, make, part, reveal, select } from "./dom.js";
import { count, roles } from "./words.js";

/** @type {api.ShopFile} */
let file = { name: "", data: "" };
/** @type {(summary: api.Summary | undefined, isNewFile: boolean) => void} */
let onRead = () => undefined;

export const currentFile = () => file;

/** @param {typeof onRead} listener */
export function setUpReading(listener) {
  onRead = listener;
  select("sheet").onchange = () => correct({ sheet: select("sheet").value, roles: {}, per_unit: "" });
  input("transpose").onchange = () => correct({ transpose: input("transpose").checked, roles: {}, per_unit: "" });
  select("per-unit").onchange = () => correct({ per_unit: select("per-unit").value });
  select("date-order").onchange = () => correct({ date_order: select("date-order").value });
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

/** @param {api.Reading} reading */
function show({ shop, table, sheets = [], warnings = [], error }) {
  part("summary").textContent = shop ? `${file.name}: ${describe(shop)}.` : `${file.name} cannot be planned yet.`;
  const factories = shop?.factories ?? [];
  list("route", factories.length === 1
    ? factories[0].stages.map((stage, k) => `${k + 1}. ${stage.name}${stage.machines > 1 ? ` (${stage.machines} machines)` : ""}`)
    : factories.map((factory) => `${factory.name}: ${count(factory.jobs, "job")}, ${count(factory.stages.length, "stage")}`));
  complain("read-problem", error?.message);
  list("read-warnings", warnings);
  part("table-part").hidden = part("read-options").hidden = !table;
  if (!table) return;
  showTable(table, error);
  part("sheet-field").hidden = sheets.length < 2;
  fill(select("sheet"), [["", "Find it for me"], ...sheets.map((name) => [name, name])], file.sheet ?? "");
  const counts = table.columns.filter(({ name }) => name).map(({ name }) => [name, `One piece, times ${name}`]);
  fill(select("per-unit"), [["", "The whole job"], ...counts], file.per_unit ?? "");
  select("date-order").value = file.date_order ?? "";
  part("dates-field").hidden = !table.rows.some((row) => row.cells.some((cell) => /^\d\d?[/.-]\d\d?[/.-]\d\d/.test(cell)));
  input("transpose").checked = file.transpose ?? false;
}

/** @param {api.Summary} shop */
function describe({ factories }) {
  const jobs = count(factories.reduce((sum, factory) => sum + factory.jobs, 0), "job");
  return factories.length > 1 ? `${jobs} in ${factories.length} factories` : `${jobs} through ${count(factories[0].stages.length, "stage")}`;
}

/** @param {api.Table} table @param {api.Problem} [fault] */
function showTable(table, fault) {
  const unused = table.columns.map(({ role }) => role === "note" || role === "ignore");
  const rows = table.rows.map((row) => make("tr", { className: row.number === table.header ? "heading" : "" },
    make("th", { scope: "row" }, String(row.number)),
    ...table.columns.map((_, i) => {
      const cell = make("td", { title: row.cells[i] ?? "" }, row.cells[i] ?? "");
      const inColumn = i + 1 === table.fault_column;
      const inRow = row.number === (fault?.row ?? (inColumn ? table.header : 0));
      cell.classList.toggle("unused", unused[i]);
      cell.classList.toggle("fault", inRow);
      cell.classList.toggle("cell", inRow && inColumn);
      return cell;
    })));
  part("preview").replaceChildren(
    make("thead", {}, make("tr", {}, make("td"), ...table.columns.map((column, i) => make("td", {}, roleList(column, i))))),
    make("tbody", {}, ...rows));
  const more = [table.more_rows && count(table.more_rows, "more row"), table.more_columns && count(table.more_columns, "more column")].filter(Boolean);
  part("preview-more").textContent = more.length ? `Not shown: ${more.join(" and ")}.` : "";
}

/** @param {api.Column} column @param {number} i */
function roleList({ name, role }, i) {
  const set = new Map(Object.entries(file.roles ?? {}));
  const known = roles.some(([value]) => value === role);
  const options = [["", set.has(name) || known || !role ? "Find it for me" : role], ...roles];
  const choice = make("select", { id: `role-${i}`, ariaLabel: `What column ${name || i + 1} holds`, disabled: !name });
  choice.onchange = () => {
    // A job has one name, one due date and so on, so such a role moves to the column.
    const single = !["stage", "note", "ignore"].includes(choice.value);
    const rest = [...set].filter(([other, its]) => other !== name && !(single && its === choice.value));
    void correct({ roles: Object.fromEntries(choice.value ? [...rest, [name, choice.value]] : rest) });
  };
  return fill(choice, options, set.get(name) ?? (known ? role : ""));
}
