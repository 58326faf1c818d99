// Step 3: uncertainty, goals and the deadline, turned into a request.
import { showError, fill, find, input, make, part, select } from "./dom.js";
import { goals, spreads } from "./words.js";

const mostGoals = 4;
/** @type {import("./api.js").Summary} */
let summary = { factories: [], uncertain: false, dated: false };
/** Says that the form has not yet been filled for this file. */
let fresh = true;
const calendarFields = /** @type {const} */ (["start", "shifts", "holidays"]);

/** @param {string} id */
const boxes = (id) => [...part(id).querySelectorAll("input")];
/** @param {string} id */
const ticked = (id) => boxes(id).filter((box) => box.checked).map((box) => box.value);
const factories = () => summary.factories.filter(({ name }) => [name, ""].includes(select("factory").value));

/** @param {string} type @param {string} name @param {string[]} option @param {boolean} checked */
function choice(type, name, [value, title, about], checked) {
  return make("label", { className: "choice" }, make("input", { type, name, value, checked }),
    make("span", {}, title, make("small", {}, about)));
}

/** @param {import("./api.js").About} about */
export function setUpAims({ limits }) {
  /** @type {[number, string][]} */
  const lengths = [[2, "2 seconds"], [10, "10 seconds"], [60, "A minute"], [300, "Five minutes"]];
  select("seconds").append(...lengths.filter(([s]) => s <= limits.seconds).map(([s, words]) => new Option(words, String(s))));
  part("aims").onchange = showWhatApplies;
  select("factory").onchange = offerGoalsAndMachines;
  input("deadline").oninput = () => { input("deadline-date").value = ""; };
  input("deadline-date").oninput = () => { input("deadline").value = ""; };
}

/**
 * Fits the form to a shop. After a correction it keeps what was set.
 * @param {import("./api.js").Summary | undefined} shop
 * @param {boolean} isNewFile
 */
export function offerAims(shop, isNewFile) {
  fresh ||= isNewFile;
  part("aims").hidden = !shop;
  showError("solve-problem");
  if (!shop) return;
  const before = summary;
  summary = shop;
  if (fresh || before.uncertain !== shop.uncertain) {
    const offered = shop.uncertain ? [["", "As the file says", "It gives its own spreads."], ...spreads] : spreads;
    const usual = shop.uncertain ? "" : "lognormal:cv=0.25";
    part("spreads").replaceChildren(...offered.map((spread) => choice("radio", "spread", spread, spread[0] === usual)));
  }
  if (fresh) {
    part("goals").replaceChildren();
    part("machines").replaceChildren();
    input("ask-order").checked = input("override").checked = true;
    input("deadline").value = input("deadline-date").value = "";
  }
  if (fresh || calendarFields.some((id) => String(before[id]) !== String(shop[id]))) offerCalendar(shop);
  if (shop.unit !== before.unit) select("clock-unit").value = shop.unit ?? "";
  if (shop.dated) find("calendar-part", HTMLDetailsElement).open = true;
  const names = shop.factories.length > 1 ? shop.factories.map(({ name }) => [name, name]) : [];
  fill(select("factory"), [["", "All factories"], ...names], fresh ? "" : select("factory").value);
  part("factory-field").hidden = names.length === 0;
  fresh = false;
  offerGoalsAndMachines();
  showWhatApplies();
}

/** @param {import("./api.js").Calendar} calendar */
function offerCalendar({ start = "", unit = "", shifts = "", holidays = [] }) {
  // The start is shown without the seconds and offset that a file may give.
  const minute = start.length === 10 ? `${start}T00:00` : start.replace(" ", "T").slice(0, 16);
  const shown = { start: minute, shifts, holidays: holidays.join(", ") };
  for (const id of calendarFields) {
    input(id).value = shown[id];
    input(id).defaultValue = input(id).value;
  }
  const units = [...new Set(["seconds", "minutes", "hours", "days", unit || "hours"])];
  fill(select("clock-unit"), [["", "No unit"], ...units.map((name) => [name, name])], unit);
  find("calendar-part", HTMLDetailsElement).open = start !== "";
}

function offerGoalsAndMachines() {
  const measures = factories().flatMap((factory) => factory.measures);
  const offered = goals.filter(([objective]) => measures.includes(objective.split(":")[1]));
  const kept = ticked("goals").filter((objective) => offered.some((goal) => goal[0] === objective));
  const several = factories().length === 1;
  const chosen = kept.length ? kept.slice(0, several ? mostGoals : 1) : [goals[0][0]];
  part("goals").replaceChildren(...offered.map((goal) => choice(several ? "checkbox" : "radio", "goal", goal, chosen.includes(goal[0]))));
  part("goals-hint").textContent = several
    ? "Tick one, or up to four to see what each costs in the others."
    : "Pick one. To weigh several, plan for one factory.";

  const edited = new Map(boxes("machines").filter((box) => box.value !== box.defaultValue).map((box) => [box.name, box.value]));
  part("machines").replaceChildren(...factories().flatMap((factory) => factory.stages.map((stage) => {
    const name = several ? stage.name : `${factory.name}: ${stage.name}`;
    const usual = String(stage.machines);
    const box = make("input", { type: "number", name, min: "1", required: true, defaultValue: usual, value: edited.get(name) ?? usual });
    box.oninvalid = () => { find("machines-part", HTMLDetailsElement).open = true; };
    box.disabled = Boolean(stage.no_machine);
    return make("label", { className: "field" }, stage.no_machine ? `${name} (needs none)` : name, box);
  })));
}

function showWhatApplies() {
  const byDeadline = input("ask-start").checked;
  part("goals-field").hidden = byDeadline;
  const deadline = find("deadline-field", HTMLFieldSetElement);
  deadline.hidden = deadline.disabled = !byDeadline;
  part("override-field").hidden = !summary.uncertain || ticked("spreads")[0] === "";
  const unless = select("factory").value ? ", unless you type others" : "";
  part("own-calendars").textContent = factories().flatMap((factory) => {
    const own = [factory.shifts && `shifts (${factory.shifts})`, factory.holidays && "holidays"].filter(Boolean);
    return own.length ? [`${factory.name} keeps its own ${own.join(" and ")}${unless}.`] : [];
  }).join(" ");
  const full = ticked("goals").length >= mostGoals;
  for (const box of boxes("goals")) box.disabled = full && !box.checked;
}

/** @returns {{objectives?: string[], deadline?: number, deadline_date?: string}} */
function question() {
  if (input("ask-order").checked) {
    if (ticked("goals").length === 0) throw new Error("Tick at least one thing that matters.");
    return { objectives: ticked("goals") };
  }
  if (input("deadline-date").value) return { deadline_date: input("deadline-date").value };
  if (input("deadline").value) return { deadline: input("deadline").valueAsNumber };
  throw new Error("Give the deadline, as a time from now or as a date.");
}

/** A field that was left alone is not sent, so that the file's own setting holds. @param {string} id */
const typed = (id) => (input(id).value === input(id).defaultValue ? undefined : input(id).value.trim());

/** Clears what an emptied field showed, which is not a factory's own. @param {"shifts" | "holidays"} id */
function clearing(id) {
  if (typed(id) !== "" || !summary[id]) return [];
  const following = summary.factories.filter((factory) => !factory[id]);
  if (following.length === summary.factories.length) return [id];
  return following.map(({ name }) => `"${name.replaceAll('"', '""')}=${id}"`);
}

/** The shop and options of a request to solve. It throws what the planner has yet to give. */
export function request() {
  const options = { ...question(), confidence: Number(select("confidence").value), seconds: Number(select("seconds").value) };
  const [start, shifts, holidays] = calendarFields.map((id) => input(id).value.trim());
  const unit = select("clock-unit").value;
  if ((summary.dated || options.deadline_date || start || shifts || holidays) && !(start && unit)) {
    find("calendar-part", HTMLDetailsElement).open = true;
    throw new Error("To plan with dates, say under “Real dates and shifts” when work starts and what unit the times are in.");
  }
  const times = ticked("spreads")[0] || undefined;
  const clock = [typed("start") === "" && "start", !unit && summary.unit && "unit"].filter(Boolean);
  const shop = {
    factory: select("factory").value,
    times,
    override: Boolean(times) && input("override").checked,
    machines: boxes("machines").map((box) => box.valueAsNumber),
    start: typed("start"), unit, shifts: typed("shifts"), holidays: typed("holidays"),
    clear: [...clock, ...clearing("shifts"), ...clearing("holidays")],
  };
  return { shop, options };
}
