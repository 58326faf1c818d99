// Picks from a front, by weights or by questions on pairs of goals.
import { fill, input, keepingFocus, make, part } from "./dom.js";
import { figureName, number } from "./words.js";

/** Saaty's scale: how many times as much one goal matters as the other. @type {[number, string][]} */
const degrees = [[9, "far more"], [5, "clearly more"], [3, "a little more"]];
const mostInconsistency = 0.1;

/** @param {import("./api.js").Result} result @param {(preference: object) => void} choose */
export function offerFront({ objectives, front, plans }, choose) {
  part("front-part").hidden = !front || plans.length < 2;
  const names = objectives.map(figureName);
  const sliders = names.map((_, i) => make("input", { id: `weight-${i}`, type: "range", min: "0", max: "10", value: "5" }));
  const pairs = names.flatMap((_, i) => names.slice(i + 1).map((__, k) => question(names, i, i + 1 + k)));
  part("weights").replaceChildren(...sliders.map((slider, i) => make("label", { className: "field" }, names[i], slider,
    make("small", { className: "ends", ariaHidden: "true" }, make("span", {}, "Not at all"), make("span", {}, "Very much")))));
  part("pairs").replaceChildren(...pairs.map(({ label }) => label));

  function preference() {
    if (input("by-weights").checked) {
      const weights = sliders.map((slider) => slider.valueAsNumber);
      return weights.some(Boolean) ? { weights } : {};
    }
    const comparisons = names.map(() => names.map(() => 1));
    for (const { i, j, answer } of pairs) {
      comparisons[i][j] = Number(answer.value);
      comparisons[j][i] = 1 / Number(answer.value);
    }
    return { comparisons };
  }
  function showMethod() {
    part("weights").hidden = !input("by-weights").checked;
    part("pairs").hidden = input("by-weights").checked;
  }
  showMethod();
  part("front-part").onchange = () => {
    showMethod();
    choose(preference());
  };
}

/** @param {string[]} names @param {number} i @param {number} j */
function question(names, i, j) {
  const answer = fill(make("select", { id: `pair-${i}-${j}` }), [
    ...degrees.map(([times, words]) => [String(times), `${names[i]}, ${words}`]),
    ["1", "They matter equally"],
    ...degrees.map(([times, words]) => [String(1 / times), `${names[j]}, ${words}`]).reverse(),
  ], "1");
  const label = make("label", { className: "field" }, `Which matters more: “${names[i]}” or “${names[j]}”?`, answer);
  return { i, j, answer, label };
}

/**
 * @param {import("./api.js").Result} result
 * @param {string[]} shown the order on show
 * @param {(sequence: string[]) => void} use
 */
export function showFront({ objectives, front, plans }, shown, use) {
  if (!front) return;
  const shares = objectives.map((objective, i) => `${figureName(objective).toLowerCase()} ${Math.round(100 * front.weights[i])} %`);
  const doubt = (front.consistency_ratio ?? 0) > mostInconsistency ? " Your answers contradict each other, so look them over." : "";
  part("pick-note").textContent = `Weights: ${shares.join("; ")}. Less is better in every column.${doubt}`;
  const largest = objectives.map((objective) => Math.max(...plans.map(({ values }) => values[objective].value)));
  const rows = plans.map(({ sequence, values }, p) => {
    const chosen = sequence.every((job, i) => job === shown[i]);
    const words = `${chosen ? "✓ " : ""}Plan ${p + 1}`;
    const button = make("button", { id: `front-${p}`, type: "button", ariaPressed: String(chosen), onclick: () => use(sequence) }, words);
    return make("tr", { className: chosen ? "chosen" : "" },
      make("th", { scope: "row" }, button),
      ...objectives.map((objective, i) => make("td", {}, number(values[objective].value, largest[i]))));
  });
  keepingFocus(() => part("front").replaceChildren(
    make("thead", {}, make("tr", {}, ...["Show", ...objectives.map(figureName)].map((name) => make("th", { scope: "col" }, name)))),
    make("tbody", {}, ...rows)));
  const row = rows.find(({ className }) => className === "chosen");
  const box = part("front").parentElement;
  if (row && box && !box.contains(document.activeElement)) box.scrollTop = row.offsetTop - box.clientHeight / 2;
}
