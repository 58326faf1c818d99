// Builds the page's elements. Text only ever goes in as text nodes, so users' names stay text.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return element;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);
/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);
/** @param {string} id */
export const select = (id) => find(id, HTMLSelectElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {NoInfer<Partial<HTMLElementTagNameMap[K]>>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {HTMLSelectElement} list
 * @param {string[][]} options each a value and its words
 * @param {string} chosen
 */
export function fill(list, options, chosen) {
  list.replaceChildren(...options.map(([value, words]) => new Option(words, value, false, value === chosen)));
  return list;
}

/** @param {string} id @param {string[]} texts */
export function list(id, texts) {
  part(id).replaceChildren(...texts.map((text) => make("li", {}, text)));
}

/** The controls whose ids are not the names of their fields in the API. */
const controlIds = new Map([
  ["shop.times", "spreads"], ["shop.unit", "clock-unit"], ["options.objectives", "goals"], ["options.effort", "seconds"],
  ["options.deadline_date", "deadline-date"], ["options.weights", "by-weights"], ["options.comparisons", "by-pairs"],
]);

/** Matches a field of the API and any value, but not a file's name such as shop.json, nor a name in quotes. */
const fieldPattern =
  /(?<![\w"./-])((?:file|shop|options)\.(?!json|csv|tsv|txt|xls)([a-z_]+))\b(?: = ("[^"]*"|[^\s;)]*[^\s;),.]))?/g;

/** @param {Element} element */
function firstWords(element) {
  const hasWords = (/** @type {Node} */ text) => (text.textContent?.trim() ? NodeFilter.FILTER_ACCEPT : NodeFilter.FILTER_SKIP);
  return document.createTreeWalker(element, NodeFilter.SHOW_TEXT, hasWords).nextNode()?.textContent?.trim();
}

/** Puts the page's controls in place of the API's fields that a message names. @param {string} message */
export function namingControls(message) {
  return message
    .replace(/\bfile\.roles \(([^=()]+)=[^()]*\)/g, "the role “$1” above the column")
    .replace(/\bfile\.(roles|stages|ignore|per_unit)\b/g, "the roles above the columns")
    .replace(fieldPattern, (_, field, name, value = "") => {
      const control = document.getElementById(controlIds.get(field) ?? name);
      const title = control?.closest("label, fieldset, details");
      if (!title) return `the command line's setting ${name.replaceAll("_", "-")} ${value}`.trim();
      const option = [...control?.querySelectorAll("option, input") ?? []].find((other) => other.getAttribute("value") === value);
      const words = value && (option ? firstWords(option.closest("option, label") ?? option) : value.replaceAll('"', ""));
      return `“${firstWords(title)}${words && `: ${words}`}”`;
    });
}

/** Shows an error, or hides the last one. @param {string} id @param {unknown} [error] */
export function showError(id, error) {
  const text = error instanceof Error ? error.message : String(error ?? "");
  part(id).textContent = namingControls(text);
  part(id).hidden = text === "";
}

/** Shows a card, and takes the eye and the keyboard to it. @param {string} id */
export function reveal(id, focus = `${id}-title`) {
  part(id).hidden = false;
  part(focus).focus({ preventScroll: true });
  part(id).scrollIntoView();
}

/** Redraws, and gives the keyboard back to the element with the same id. @param {() => void} draw */
export function keepingFocus(draw) {
  const id = document.activeElement?.id;
  draw();
  if (id) document.getElementById(id)?.focus({ preventScroll: true });
}
