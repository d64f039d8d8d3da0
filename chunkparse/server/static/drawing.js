// A drawn tree with its tools: zoom, the slider through the levels, downloads and a key.

import { byId, element, fromServer, linkButton, redraw } from "./dom.js";
import { mendSentence } from "./editor/actions.js";
import { download } from "./server.js";
import { attempt, state } from "./state.js";
import { applyZoom, centre, changeTreeView, zoomButtons } from "./zoom.js";

/** @import { DrawnTree } from "./types.js" */

/** @type {WeakMap<Element, string>} The HTML that each section was made from. */
const madeFrom = new WeakMap();

/**
 * Show these trees. One that is there already stays, with its focus and its scrolling.
 *
 * @param {string} holderId
 * @param {DrawnTree[]} trees
 * @returns {boolean} Whether any is new.
 */
export function drawTrees(holderId, trees) {
  const holder = byId(holderId);
  /** @param {Element} section @param {DrawnTree} tree */
  const shows = (section, tree) => madeFrom.get(section) === tree.id + tree.html;
  for (const section of [...holder.children]) {
    if (!trees.some((tree) => shows(section, tree))) section.remove();
  }
  let hasNew = false;
  for (const [at, tree] of trees.entries()) {
    const isNew = !holder.children[at] || !shows(holder.children[at], tree);
    if (isNew) holder.insertBefore(sectionOf(tree), holder.children[at] ?? null);
    const section = holder.children[at];
    const svg = section.querySelector("svg");
    if (svg) applyZoom(svg, tree.id);
    drawLevel(section, tree.id);
    // A long tree opens on its match or its root, and not on its left edge.
    if (isNew)
      centre(
        section.querySelector("g.matched > text, .marked") ?? section.querySelector(".root > text"),
      );
    hasNew ||= isNew;
  }
  return hasNew;
}

/** @param {Element} section */
export function bracketsOf(section) {
  return /** @type {SVGGElement[]} */ ([...section.querySelectorAll(".bracket")]);
}

/** @param {DrawnTree} tree */
function sectionOf({ id, html, meanings }) {
  const section = /** @type {HTMLElement} */ (fromServer(html).firstElementChild);
  madeFrom.set(section, id + html);
  section.dataset.id = id;
  addMeanings(section, meanings);
  /** @param {string} suffix @param {string} name */
  const saver = (suffix, name) =>
    linkButton(name, () => attempt(() => download(`${id}.${suffix}`)));
  const tools = element(
    "div",
    { className: "controls" },
    zoomButtons(id, () => section.querySelector("svg")),
    levelSlider(section, id),
    saver("svg", "SVG"),
    saver("tex", "LaTeX"),
    linkButton("Mend or redraw", () => mendSentence(id)),
  );
  const items = element("p", { className: "items", hidden: true });
  section.querySelector(".scroll")?.after(tools, items, meanings.length ? key(meanings) : "");
  return section;
}

/**
 * Spell out each label and tag where the pointer rests on it.
 *
 * @param {Element} drawing
 * @param {[string, string][]} meanings
 */
export function addMeanings(drawing, meanings) {
  const known = new Map(meanings);
  for (const text of drawing.querySelectorAll(".bracket > text, .tag > text")) {
    const meaning = known.get(text.textContent ?? "");
    if (!meaning) continue;
    const title = document.createElementNS("http://www.w3.org/2000/svg", "title");
    title.textContent = meaning;
    text.after(title);
  }
}

/** @param {[string, string][]} meanings */
function key(meanings) {
  const entries = meanings.map(([label, meaning]) => {
    return element("li", {}, element("span", { className: "key" }, label), ` ${meaning}`);
  });
  const summary = element("summary", { className: "note" }, "What the labels mean");
  return element("details", { className: "meanings" }, summary, element("ul", {}, ...entries));
}

/** @param {SVGGElement} bracket */
function levelOf(bracket) {
  return Number(bracket.dataset.level);
}

/**
 * @param {Element} section
 * @param {string} id
 */
function levelSlider(section, id) {
  const top = Math.max(-1, ...bracketsOf(section).map(levelOf));
  if (top < 0) return null;
  const slider = element("input", { type: "range", min: "-1", max: String(top) });
  slider.oninput = () => changeTreeView(id, { level: Number(slider.value) });
  return element("label", { className: "note" }, "Cascade ", slider, " ", element("output"));
}

/**
 * Hide the brackets above the slider's level, and mark the chosen one.
 *
 * @param {Element} section
 * @param {string} id
 */
function drawLevel(section, id) {
  const slider = section.querySelector("input");
  const name = section.querySelector("output");
  const items = section.querySelector("p.items");
  if (!slider || !name || !(items instanceof HTMLElement)) return;
  const top = Number(slider.max);
  const level = state.treeViews[id]?.level ?? top;
  const words = level < 0 ? "Words and tags" : `Level ${level} of ${top}`;
  slider.value = String(level);
  slider.ariaValueText = words;
  redraw(name, words, () => [words]);

  const brackets = bracketsOf(section);
  const made = brackets.filter((bracket) => levelOf(bracket) <= level);
  const chosen = state.bracket?.id === id ? brackets[state.bracket.index] : undefined;
  // A tree is one stop for Tab, and the arrows move inside it.
  const stop = made.find((bracket) => bracket === chosen || bracket === document.activeElement);
  for (const bracket of brackets) {
    bracket.classList.toggle("above-level", levelOf(bracket) > level);
    bracket.classList.toggle("chosen", bracket === chosen);
    bracket.tabIndex = bracket === (stop ?? made[0]) ? 0 : -1;
  }
  section.querySelector(".root")?.classList.toggle("above-level", level < top);
  items.hidden = level === top;
  const lead = element("span", { className: "note" }, "The next level reads: ");
  redraw(items, level, () => [lead, ...itemsAfter(section, made)]);
}

/**
 * Each phrase that has been made is compressed to its label and its head word.
 *
 * @param {Element} section
 * @param {SVGGElement[]} made
 */
function itemsAfter(section, made) {
  const words = [...section.querySelectorAll(".words text")].map((word) => word.textContent);
  const items = [];
  let position = 0;
  while (position < words.length) {
    const phrase = made.find((bracket) => Number(bracket.dataset.start) === position);
    if (phrase) {
      const text = `${phrase.querySelector("text")?.textContent} ${words[Number(phrase.dataset.head)]}`;
      items.push(element("span", { className: "key" }, text), " ");
      position = Number(phrase.dataset.end);
    } else {
      items.push(words[position], " ");
      position += 1;
    }
  }
  return items;
}
