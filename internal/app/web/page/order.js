// Lets the planner reorder the jobs, and shows what that costs.
import { keepingFocus, make, part } from "./dom.js";
import { figureName, goals, number } from "./words.js";

/** @param {import("./api.js").Plan} plan @param {(sequence: string[]) => void} use */
export function showOrder(plan, use) {
  const jobs = [...plan.sequence];
  // A job moves only within its factory, whose places run from first to last.
  let end = 0;
  const spans = (plan.factories ?? [{ name: "", sequence: jobs }]).flatMap(({ name, sequence }, _, all) => {
    const span = { factory: all.length > 1 ? name : "", first: end, last: (end += sequence.length) - 1 };
    return sequence.map(() => span);
  });
  let dragged = -1;

  /** @param {number} from @param {number} place @param {string} control what keeps the keyboard */
  function move(from, place, control) {
    const to = Number.isInteger(place) ? Math.min(Math.max(place, spans[from].first), spans[from].last) : from;
    jobs.splice(to, 0, ...jobs.splice(from, 1));
    draw();
    part(`${control}-${to}`).focus();
    if (to !== from) use([...jobs]);
  }

  /** @param {string} job @param {number} i */
  function row(job, i) {
    /** @param {string} way @param {string} sign @param {number} to */
    const arrow = (way, sign, to) => make("button", {
      id: `${way}-${i}`, type: "button", ariaLabel: `Move ${job} ${way}`, onclick: () => move(i, to, way),
      ariaDisabled: String(to < spans[i].first || to > spans[i].last),
    }, sign);
    const place = make("input", { id: `place-${i}`, type: "number", value: String(i + 1), ariaLabel: `Place of ${job}` });
    place.onchange = () => {
      place.onchange = null; // taking a field with the focus off the page can fire it again
      move(i, place.valueAsNumber - 1, "place");
    };
    const item = make("li", { draggable: true, className: i === spans[i].first ? "first-of-factory" : "" },
      place, make("span", { className: "job" }, job), make("small", {}, spans[i].factory),
      arrow("earlier", "↑", i - 1), arrow("later", "↓", i + 1));
    item.addEventListener("focusin", () => openToTab(item));
    item.onkeydown = (event) => {
      const step = ["ArrowUp", "", "ArrowDown"].indexOf(event.key) - 1;
      if (Math.abs(step) !== 1 || !(event.target instanceof Element)) return;
      event.preventDefault();
      document.getElementById(event.target.id.replace(/\d+$/, String(i + step)))?.focus();
    };
    item.ondragstart = (event) => {
      dragged = i;
      event.dataTransfer?.setData("text/plain", job);
    };
    item.ondragend = () => { dragged = -1; };
    item.ondragover = (event) => {
      if (spans[dragged] !== spans[i]) return;
      event.preventDefault();
      item.classList.add("over");
    };
    item.ondragleave = () => item.classList.remove("over");
    item.ondrop = (event) => {
      if (spans[dragged] !== spans[i]) return;
      event.preventDefault();
      move(dragged, i, "earlier");
    };
    return item;
  }

  function draw() {
    const scrolled = part("order").scrollTop;
    part("order").replaceChildren(...jobs.map(row));
    part("order").scrollTop = scrolled;
    openToTab(part("order").firstElementChild);
  }
  keepingFocus(draw);
}

/** Tab stops at one job, and the arrow keys reach the others, so that a long list is quick to pass. @param {Element | null} item */
function openToTab(item) {
  for (const control of part("order").querySelectorAll("input, button")) {
    if (control instanceof HTMLElement) control.tabIndex = control.parentElement === item ? 0 : -1;
  }
}

/** @param {import("./api.js").Result} [result] the planner's order, and then the one found */
export function showCost(result) {
  part("cost").hidden = !result;
  part("undo").ariaDisabled = String(!result);
  if (!result) {
    part("cost-state").textContent = "This is the order found. Move a job to see what that costs.";
    return;
  }
  const [own, found] = result.plans;
  const figures = [...new Set([...result.objectives, "mean:makespan", "p90:makespan", "mean:tardiness", "mean:tardy-jobs"])];
  const named = figures.filter((figure) => goals.some(([goal]) => goal === figure));
  const rows = own.deadline && found.deadline ? costsFromOwnStarts(named, own.deadline, found.deadline) : costs(named, own, found);
  const starts = own.deadline ? ", each from its own latest start (or from now, if that has passed)" : "";
  const first = rows[0] && `${rows[0].name}: ${rows[0].cost.startsWith("none") ? "about the same" : rows[0].cost}.`;
  part("cost-state").textContent = first ? `Your order against the one found${starts}. ${first}` : "";
  part("cost").replaceChildren(
    make("thead", {}, make("tr", {}, ...["Figure", "Found", "Yours", "Change"].map((name) => make("th", { scope: "col" }, name)))),
    make("tbody", {}, ...rows.map(({ name, mine, theirs, cost, verdict }) => make("tr", {},
      make("th", { scope: "row" }, name), make("td", {}, theirs), make("td", {}, mine), make("td", { className: verdict }, cost)))));
}

/** @param {string[]} figures @param {import("./api.js").Plan} own @param {import("./api.js").Plan} found */
function costs(figures, own, found) {
  return figures.filter((figure) => found.gains?.[figure]).map((figure) => {
    const [mine, theirs] = [own.values[figure].value, found.values[figure].value];
    const like = Math.max(mine, theirs);
    // The gain of the order found over the planner's is what the planner's costs.
    const { value = 0, low = 0, high = 0 } = found.gains?.[figure] ?? {};
    const verdict = low > 0 ? "worse" : high < 0 ? "better" : "";
    const cost = verdict ? `${number(Math.abs(value), like)} ${verdict}` : low === high ? "none" : "none that is clear";
    return { name: figureName(figure), mine: number(mine, like), theirs: number(theirs, like), cost, verdict };
  });
}

/**
 * With a deadline, each order has its own starts. So a figure is only more or less: an earlier finish may come of an earlier start.
 * @param {string[]} figures @param {import("./api.js").Deadline} own @param {import("./api.js").Deadline} found
 */
function costsFromOwnStarts(figures, own, found) {
  /** @param {string} name @param {import("./api.js").Estimate} mine @param {import("./api.js").Estimate} theirs */
  const row = (name, mine, theirs) => {
    const like = Math.max(mine.value, theirs.value);
    const way = mine.low > theirs.high ? "more" : mine.high < theirs.low ? "less" : "";
    const unclear = mine.value === theirs.value ? "none" : "none that is clear";
    const cost = way ? `${number(Math.abs(mine.value - theirs.value), like)} ${way}` : unclear;
    return { name, mine: number(mine.value, like), theirs: number(theirs.value, like), cost, verdict: "" };
  };
  const exact = (/** @type {number} */ value) => ({ value, low: value, high: value });
  return [row("Time needed before the deadline", exact(own.lead_time), exact(found.lead_time)), ...figures.flatMap((figure) => {
    const [mine, theirs] = [own.values?.[figure], found.values?.[figure]];
    return mine && theirs ? [row(figureName(figure), mine, theirs)] : [];
  })];
}
