// Watches a search improve, and stops it early.
import * as api from "./api.js";
import { find, list, part, reveal } from "./dom.js";
import { figureName, firstJobs, number } from "./words.js";

const pollMilliseconds = 200;

/** The search under way. Its id is empty until the server has taken it. @type {{id: string} | undefined} */
let current;

export const searching = () => current !== undefined;

export function abandonSearch() {
  if (current?.id) api.forget(current.id);
  end();
}

function end() {
  current = undefined;
  part("search").hidden = true;
  part("solve").ariaDisabled = "false";
}

/**
 * @param {object} request
 * @param {string} [objective] the first, which the progress gives
 * @returns {Promise<api.Kept | undefined>} nothing if the search was abandoned
 */
export async function search(request, objective) {
  const mine = { id: "" };
  current = mine;
  part("solve").ariaDisabled = "true";
  try {
    let status = await api.solve(request);
    mine.id = status.id;
    if (current !== mine) return void api.forget(mine.id);
    const show = begin(mine.id, objective ? figureName(objective) : "Time needed");
    while (status.state === "running") {
      if (status.progress) show(status.progress);
      await new Promise((resolve) => setTimeout(resolve, pollMilliseconds));
      if (current !== mine) return undefined;
      status = await api.status(mine.id);
    }
    if (status.error) throw new api.Refusal(status.error);
    return current === mine && status.result ? { id: mine.id, result: status.result } : undefined;
  } catch (error) {
    if (current === mine) throw error;
    return undefined;
  } finally {
    if (current === mine) end();
  }
}

/** Shows the card, and returns what draws the progress in it. @param {string} id @param {string} figure */
function begin(id, figure) {
  const bar = find("done", HTMLProgressElement);
  const line = find("trail", SVGPolylineElement);
  bar.value = 0;
  line.setAttribute("points", "");
  list("best-order", []);
  part("best").textContent = "Building a first plan.";
  part("search-title").textContent = "Searching";
  part("stop").onclick = () => {
    part("search-title").textContent = "Stopping, and forecasting the best plan";
    api.stop(id).catch(() => undefined); // the next poll meets the same fault, and reports it
  };
  reveal("search", "stop");

  /** @type {api.Progress[]} */
  let trail = [];
  return (/** @type {api.Progress} */ now) => {
    bar.value = now.done;
    const jobs = now.sequence ?? [];
    if (jobs.length === 0) return;
    trail = [...trail.filter(({ factory }) => factory === now.factory), now];
    const values = trail.map(({ value }) => value);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const x = (/** @type {number} */ done) => 100 * (done - trail[0].done) / (now.done - trail[0].done || 1);
    const y = (/** @type {number} */ value) => (high > low ? 3 + 24 * (high - value) / (high - low) : 15);
    line.setAttribute("points", trail.map(({ done, value }) => `${x(done)},${y(value)}`).join(" "));
    const gain = values[0] > now.value ? `, down from ${number(values[0])}` : "";
    part("best").textContent = `${now.factory ? `${now.factory}. ` : ""}${figure}, best so far: ${number(now.value)}${gain}.`;
    list("best-order", firstJobs(jobs));
  };
}
