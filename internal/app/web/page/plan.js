// Step 4: the plan on show, its report and its downloads.
import * as api from "./api.js";
import { showError, list, make, namingControls, part, reveal } from "./dom.js";
import { offerFront, showFront } from "./front.js";
import { showCost, showOrder } from "./order.js";
import { count, firstJobs } from "./words.js";

/**
 * found is the search's result, picked the latest choice from its front, and shown
 * the plan on the page: picked, or an order that the planner set.
 * @typedef {{found: api.Kept, picked: api.Kept, shown: api.Kept}} Plans
 * @type {Plans | undefined}
 */
let plans;
/** The change that waits for the one under way; a later one takes its place. @type {(() => Promise<void>) | undefined} */
let waiting;
let changing = false;

const downloads = new Map([
  ["plan.html", "Report (HTML)"], ["plan.xlsx", "Workbook (Excel)"], ["plan.csv", "Timetable (CSV)"],
  ["plan.svg", "Gantt chart (SVG)"], ["plan.json", "Data (JSON)"],
]);

/** @param {api.About} about */
export function setUpPlan({ reports }) {
  part("downloads").replaceChildren(...[...downloads].filter(([name]) => reports.includes(name)).map(([name, words]) =>
    make("button", { type: "button", value: name, ariaLabel: `Download: ${words}`, onclick: () => download(name) }, `↓ ${words}`)));
  part("undo").onclick = () => change(async (now) => ({ ...now, shown: now.picked }));
}

export function dropPlan() {
  keep(undefined);
  part("plan").hidden = true;
}

/** @param {api.Kept} found */
export function showPlan(found) {
  keep({ found, picked: found, shown: found });
  part("report").replaceChildren();
  offerFront(found.result, (preference) => change(async (now) => {
    const picked = await api.choose(now.found.id, preference);
    return { ...now, picked, shown: picked };
  }));
  reveal("plan");
  change(async (now) => now);
}

/** Takes the next plans, and frees the results that they no longer use. @param {Plans | undefined} next */
function keep(next) {
  const ids = (/** @type {Plans | undefined} */ some) => Object.values(some ?? {}).map(({ id }) => id);
  for (const id of new Set(ids(plans))) if (!ids(next).includes(id)) api.forget(id);
  plans = next;
}

/** Makes changes one at a time, so that the answers cannot cross. @param {(now: Plans) => Promise<Plans>} step */
function change(step) {
  const { found } = plans ?? {};
  const task = async () => {
    if (!plans || plans.found !== found) return;
    const next = await step(plans);
    if (plans?.found !== found) return;
    keep(next);
    if (!waiting) await draw(next);
  };
  waiting = task;
  if (!changing) void work();
}

async function work() {
  changing = true;
  part("plan").ariaBusy = "true";
  while (waiting) {
    const step = waiting;
    waiting = undefined;
    showError("plan-problem");
    await step().catch((error) => showError("plan-problem", error));
  }
  part("plan").ariaBusy = "false";
  changing = false;
}

/** @param {string[]} sequence */
function useOrder(sequence) {
  change(async (now) => {
    const { sequence: picked, lists } = best(now.picked);
    if (sequence.every((job, i) => job === picked[i])) return { ...now, shown: now.picked };
    const shown = hasLists(now.picked)
      ? await api.evaluate(now.found.id, [sequence], [{ sequence: picked, lists }])
      : await api.evaluate(now.found.id, [sequence, picked], []);
    return { ...now, shown };
  });
}

/** @param {api.Kept} kept */
const best = ({ result }) => result.plans[result.chosen];

/** Says that the order alone is not the whole plan. @param {api.Kept} kept */
const hasLists = ({ result }) => (result.options.dispatch ?? "arrival") !== "arrival";

/** The fields that a report recommends, each with any value. No others are looked for, as it also holds scripts and the file's names. */
const reportHints = /(?<= )(shop\.(times|zone|shifts)|options\.(objectives|effort|allocation))\b( = [\w:=.]*\w)?(?=[ .<])/g;

/** @param {Plans} now */
async function draw({ found, picked, shown }) {
  const own = shown !== picked;
  const stopped = found.result.stopped === "interrupted"
    ? "The search was stopped early, and this is the best plan that it had found."
    : "The search is done.";
  const alone = found.result.front && found.result.plans.length === 1 ? " No other plan found is better on any of your goals." : "";
  const runs = shown.result.runs > 1 ? ` The figures come from ${count(shown.result.runs, "fresh simulated run")}.` : "";
  const lists = hasLists(shown) ? " The jobs start in the order below, and the report gives each machine's list." : "";
  const state = own ? "This is the order that you set, in the report and the downloads too." : stopped + alone + lists;
  part("plan-state").textContent = state + runs;
  const several = (best(shown).factories?.length ?? 1) > 1;
  list("plan-order", several ? [] : firstJobs(best(shown).sequence));
  list("plan-warnings", (shown.result.warnings ?? []).map((warning) => `Warning: ${namingControls(warning)}`));
  showFront(picked.result, best(shown).sequence, useOrder);
  showOrder(best(shown), useOrder);
  showCost(own ? shown.result : undefined);
  const html = await (await api.report(shown.id, "plan.html")).text();
  await showReport(html.replace(reportHints, (hint) => namingControls(hint)));
}

/** Loads the report behind the one on show, so that the page does not jump. @param {string} html */
function showReport(html) {
  const frame = make("iframe", { title: "The plan's report", src: "/frame" });
  frame.sandbox.add("allow-scripts");
  frame.addEventListener("load", () => frame.contentWindow?.postMessage(html, "*"), { once: true });
  part("report").append(frame);
}

addEventListener("message", (event) => {
  const frame = [...part("report").querySelectorAll("iframe")].find(({ contentWindow }) => contentWindow === event.source);
  if (!frame || typeof event.data !== "number") return;
  while (frame.previousElementSibling) frame.previousElementSibling.remove();
  if (event.data > 0) frame.style.height = `${event.data}px`;
});

/** @param {string} name */
async function download(name) {
  try {
    while (changing) await new Promise((resolve) => setTimeout(resolve, 50));
    if (!plans) return;
    const href = URL.createObjectURL(await (await api.report(plans.shown.id, name)).blob());
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    showError("plan-problem", error);
  }
}
