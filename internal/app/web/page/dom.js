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

/** Shows an error, or hides the last one. @param {string} id @param {unknown} [error] */
export function showError(id, error) {
  const text = error instanceof Error ? error.message : String(error ?? "");
  part(id).textContent = text;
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
