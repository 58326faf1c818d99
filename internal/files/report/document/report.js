// Adds hover, zoom and selection to a report whose charts are already drawn.

/**
 * What a Gantt chart says of itself. Each zoom is twice the one before.
 * @typedef {{width: number, top: number, bottom: number, ticks: [number, string][][]}} View
 */

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function shape(name, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.textContent = text;
  return element;
}

/**
 * Returns an element's title, and takes it away so that the browser's own tip stays hidden.
 * @param {SVGElement} element
 */
function titleOf(element) {
  const title = element.querySelector(":scope > title");
  if (title) element.dataset.title = title.textContent ?? "";
  title?.remove();
  return element.dataset.title ?? "";
}

function addHover() {
  const tip = Object.assign(document.createElement("div"), { id: "tip", hidden: true });
  document.body.append(tip);
  /** @type {Element | null} */
  let hovered = null;
  /** @param {PointerEvent} event */
  const show = (event) => {
    const lines = [];
    for (let at = event.target; at instanceof SVGElement && at.ownerSVGElement; at = at.parentNode) {
      lines.unshift(titleOf(at), at.dataset.tip);
    }
    const job = event.target instanceof Element ? event.target.closest(".job") : null;
    if (job !== hovered) {
      hovered?.classList.remove("hover");
      job?.classList.add("hover");
      hovered = job;
    }
    tip.textContent = lines.filter(Boolean).join("\n");
    tip.hidden = !tip.textContent;
    if (tip.hidden) return;
    tip.style.left = "0";
    const { width, height } = tip.getBoundingClientRect();
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - width - 20))}px`;
    tip.style.top = `${event.clientY + (event.clientY + height + 24 > innerHeight ? -height - 10 : 18)}px`;
  };
  document.addEventListener("pointermove", show);
  document.addEventListener("pointerdown", show);
  document.addEventListener("scroll", () => (tip.hidden = true), true);
}

/** @param {SVGGElement} chart */
function addZoom(chart) {
  const [ticks, plot, labels] = [".ticks", ".plot", ".labels"].map((name) => chart.querySelector(name));
  const figure = chart.closest("figure");
  if (!ticks || !plot || !labels || !figure || !chart.dataset.view) return;
  /** @type {View} */
  const view = JSON.parse(chart.dataset.view);
  const whole = { ticks: [...ticks.children], labels: [...labels.children] };
  const deepest = view.ticks.length - 1;
  let level = 0;
  let left = 0; // the first place in sight, in pixels at no zoom

  const drawTicks = () =>
    (view.ticks[level] ?? []).flatMap(([at, label]) => {
      const x = (at - left) * 2 ** level;
      if (x < 0 || x > view.width) return [];
      const text = { x, "text-anchor": "middle", fill: "#566373" };
      return [
        shape("path", { d: `M${x} ${view.top - 4}V${view.bottom + 4}`, stroke: "#dde2e8" }),
        shape("text", { ...text, y: view.top - 8 }, label),
        shape("text", { ...text, y: view.bottom + 18 }, label),
      ];
    });

  const ruler = document.createElement("canvas").getContext("2d");
  /** @type {{name: string, needs: number, x: number, y: number, width: number}[] | undefined} */
  let bars;
  const readBars = () =>
    [...plot.querySelectorAll("g")].filter((job) => job.matches(".job")).flatMap((job) => {
      const name = titleOf(job);
      if (ruler) ruler.font = "12px Helvetica, Arial, sans-serif";
      const needs = (ruler?.measureText(name).width ?? 8 * name.length) + 4;
      const highEnough = [...job.querySelectorAll("rect")].filter((bar) => bar.height.baseVal.value >= 9);
      return highEnough.map(({ x, y, width, height }) => (
        { name, needs, x: x.baseVal.value, y: y.baseVal.value + height.baseVal.value / 2 + 4, width: width.baseVal.value }
      ));
    });
  const drawLabels = () =>
    (bars ??= readBars()).flatMap((bar) => {
      const from = Math.max((bar.x - left) * 2 ** level, 0);
      const to = Math.min((bar.x + bar.width - left) * 2 ** level, view.width);
      return to - from < bar.needs ? [] : [shape("text", { x: (from + to) / 2, y: bar.y }, bar.name)];
    });

  const tools = Object.assign(document.createElement("div"), { className: "tools" });
  const slider = Object.assign(document.createElement("input"), { type: "range", max: "1000", hidden: true, ariaLabel: "Move along the time axis" });
  /** @param {string} textContent @param {() => void} onclick */
  const button = (textContent, onclick) => Object.assign(document.createElement("button"), { type: "button", textContent, onclick });
  const closer = button("Zoom in", () => zoom(level + 1));
  const farther = button("Zoom out", () => zoom(level - 1));
  const reset = button("Whole plan", () => zoom(0));
  tools.append(slider, closer, farther, reset);
  figure.prepend(tools);

  const slack = () => view.width * (1 - 2 ** -level);
  /** @param {number} to */
  const move = (to) => {
    left = Math.min(Math.max(to, 0), slack());
    plot.setAttribute("transform", `scale(${2 ** level} 1) translate(${-left})`);
    ticks.replaceChildren(...(level ? drawTicks() : whole.ticks));
    labels.replaceChildren(...(level ? drawLabels() : whole.labels));
    chart.classList.toggle("zoomed", level > 0);
    slider.hidden = level === 0;
    slider.valueAsNumber = level && (1000 * left) / slack();
    closer.ariaDisabled = String(level === deepest);
    farther.ariaDisabled = reset.ariaDisabled = String(level === 0);
  };
  /**
   * @param {number} to
   * @param {number} [anchor] the place on screen that stays still
   */
  const zoom = (to, anchor = view.width / 2) => {
    const still = left + anchor / 2 ** level;
    level = Math.min(Math.max(to, 0), deepest);
    move(still - anchor / 2 ** level);
  };
  /** @param {MouseEvent} event */
  const placeOf = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM()?.inverse()).x;

  farther.ariaDisabled = reset.ariaDisabled = "true";
  slider.addEventListener("input", () => move((slider.valueAsNumber / 1000) * slack()));
  const picture = chart.ownerSVGElement ?? figure;
  /** @type {{at: number, left: number} | undefined} */
  let grip;
  let dragged = false;
  figure.addEventListener("pointerdown", (event) => {
    grip = event.target instanceof Node && picture.contains(event.target) ? { at: placeOf(event), left } : undefined;
    dragged = false;
  });
  figure.addEventListener("pointermove", (event) => {
    if (!grip || !level || event.buttons !== 1) return;
    dragged ||= Math.abs(placeOf(event) - grip.at) > 3;
    if (dragged) move(grip.left - (placeOf(event) - grip.at) / 2 ** level);
  });
  figure.addEventListener("dblclick", (event) => grip && zoom(level + (event.shiftKey ? -1 : 1), placeOf(event)));
  figure.addEventListener("click", (event) => {
    if (!grip || dragged || !(event.target instanceof SVGElement)) return;
    const job = event.target.closest(".job");
    const held = plot.querySelector(".held");
    held?.classList.remove("held");
    if (job !== held) job?.classList.add("held");
  });
}

function addPicks() {
  const picks = [...document.querySelectorAll(".pick")];
  /** @param {string | null} link */
  const show = (link) => {
    for (const panel of document.querySelectorAll(".panel")) panel.classList.toggle("open", `#${panel.id}` === link);
    for (const pick of picks) pick.ariaCurrent = pick.getAttribute("href") === link ? "true" : null;
  };
  for (const pick of picks) {
    pick.addEventListener("click", (event) => {
      event.preventDefault();
      show(pick.getAttribute("href"));
      document.querySelector(".panel.open h3")?.scrollIntoView({ block: "nearest" });
    });
  }
  const panels = [...document.querySelectorAll(".panel")];
  const first = panels.find((panel) => `#${panel.id}` === location.hash) ?? document.querySelector(".panel.open");
  if (first) show(`#${first.id}`);
  document.querySelector(".panels")?.classList.add("live");
}

addHover();
addPicks();
for (const chart of document.querySelectorAll(".gantt")) {
  if (chart instanceof SVGGElement) addZoom(chart);
}
