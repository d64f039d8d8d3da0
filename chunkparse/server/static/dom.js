// Making and replacing elements. Users' text only ever becomes text nodes and attributes.

/**
 * Return an element that the page is known to have.
 *
 * @template {Element} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [_kind] Its class, for the type checker.
 * @returns {Kind}
 */
export function byId(id, _kind) {
  const found = document.querySelector(`#${id}`);
  if (!found) throw new Error(`The page has no element ${id}.`);
  return /** @type {Kind} */ (found);
}

/** @typedef {Node | string | false | null | undefined} Child The last three are left out. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

/** @param {Child[]} children */
function present(children) {
  return children.filter((child) => typeof child === "string" || child instanceof Node);
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {Partial<HTMLButtonElement>} properties
 */
export function button(text, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, text);
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {Partial<HTMLButtonElement>} properties
 */
export function linkButton(text, onclick, properties = {}) {
  return button(text, onclick, { className: "link", ...properties });
}

/**
 * Turn HTML that the server has drawn, and escaped, into elements.
 *
 * @param {string} html
 */
export function fromServer(html) {
  const holder = document.createElement("template");
  holder.innerHTML = html;
  return holder.content;
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();

/**
 * Fill an element anew, but only if what it is drawn from has changed. So a reader's place in it
 * is not lost to each update. A control that had the focus passes it to the new one of its `name`.
 *
 * @param {Element} holder
 * @param {unknown} source All that `build` depends on.
 * @param {() => Child[]} build
 * @returns {boolean} Whether it was filled anew.
 */
export function redraw(holder, source, build) {
  const key = JSON.stringify(source) ?? "";
  if (drawnFrom.get(holder) === key) return false;
  drawnFrom.set(holder, key);
  const focused = holder.contains(document.activeElement) && document.activeElement;
  const name = focused ? focused.getAttribute("name") : null;
  holder.replaceChildren(...present(build()));
  const heir = name && holder.querySelector(`[name="${CSS.escape(name)}"]`);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
  return true;
}

/**
 * Set an element's text. A screen reader would read a live region again if it were set unchanged.
 *
 * @param {string} id
 * @param {string} text
 */
export function showText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/**
 * Set a control's value. To set it unchanged would move the caret.
 *
 * @param {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} control
 * @param {string} value
 */
export function showValue(control, value) {
  if (control.value !== value) control.value = value;
}

/**
 * @param {HTMLSelectElement} select
 * @param {[string, string][]} options Each one's value and its words.
 * @param {string} chosen The first is shown if none has this value.
 */
export function showOptions(select, options, chosen) {
  redraw(select, options, () => options.map(([value, text]) => element("option", { value }, text)));
  const isOffered = options.some(([value]) => value === chosen);
  showValue(select, isOffered ? chosen : (options[0]?.[0] ?? ""));
}

/** @param {number} number */
export function figure(number) {
  return number.toLocaleString("en");
}

/**
 * @param {number} number
 * @param {string} one
 */
export function counted(number, one, many = `${one}s`) {
  return `${figure(number)} ${number === 1 ? one : many}`;
}

/**
 * Show where a page of a list stands, between the buttons `NAME-earlier` and `NAME-later`.
 *
 * @param {string} name
 * @param {number} first
 * @param {number} shown
 * @param {number} total
 */
export function showRange(name, first, shown, total) {
  const last = first + shown;
  const range = `${figure(Math.min(first + 1, last))}–${figure(last)} of ${figure(total)}`;
  showText(`${name}-range`, range);
  byId(`${name}-earlier`, HTMLButtonElement).disabled = first === 0;
  byId(`${name}-later`, HTMLButtonElement).disabled = last >= total;
}
