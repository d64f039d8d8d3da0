// The draft's trees as drawings, in which words and brackets are selected with the pointer.

import { byId, element, fromServer, redraw } from "../dom.js";
import { addMeanings, bracketsOf } from "../drawing.js";
import { change, state } from "../state.js";
import { applyZoom, centre } from "../zoom.js";
import { openPrompt } from "./prompt.js";
import { ofBracket, ofWords } from "./selection.js";
import { selected, stepOf } from "./work.js";

/** @import { Selection } from "../types.js" */
/** @import { Step } from "./work.js" */

const SCALE = 1.3;
const WORD_MARGIN = 3;
const TOP_MARGIN = 40;

const canvas = byId("canvas");

/** @type {{ tree: number, anchor: number } | null} Where a drag across the words began. */
let drag = null;

function drawings() {
  return [...canvas.querySelectorAll("svg")];
}

/** @param {SVGSVGElement} svg */
function wordsOf(svg) {
  return /** @type {SVGTextElement[]} */ ([...svg.querySelectorAll(".words text")]);
}

/**
 * @param {Step} step
 * @param {Selection} selection
 */
export function drawCanvas(step, selection) {
  const scrolled = [...canvas.children].map((frame) => frame.scrollLeft);
  const isNew = redraw(canvas, step.drawings, () =>
    step.drawings.map(({ svg, meanings }) => {
      // The canvas is the one stop for Tab, and a line of text tells a screen reader the selection.
      const frame = element(
        "div",
        { className: "scroll", ariaHidden: "true", tabIndex: -1 },
        fromServer(svg),
      );
      for (const bracket of bracketsOf(frame)) bracket.removeAttribute("tabindex");
      addMeanings(frame, meanings);
      return frame;
    }),
  );
  for (const [at, svg] of drawings().entries()) {
    applyZoom(svg, "editor", SCALE);
    if (isNew && svg.parentElement) svg.parentElement.scrollLeft = scrolled[at] ?? 0;
    markSelection(svg, at === selection.tree ? selection : null);
  }
  if (state.revealsSelection) {
    // A new tree starts from its heading, however far down the page was before.
    if (isNew) scrollBy(0, Math.min(byId("draft").getBoundingClientRect().top - TOP_MARGIN, 0));
    reveal(drawings()[selection.tree], selection);
    change({ revealsSelection: false });
  }
}

/**
 * @param {SVGSVGElement} svg
 * @param {Selection | null} selection
 */
function markSelection(svg, selection) {
  for (const [index, bracket] of bracketsOf(svg).entries()) {
    bracket.classList.toggle("chosen", index === selection?.bracket);
  }
  svg.querySelector(".selected")?.remove();
  if (!selection) return;
  const words = wordsOf(svg);
  const first = words[selection.start].getBBox();
  const last = words[selection.end - 1].getBBox();
  const band = document.createElementNS("http://www.w3.org/2000/svg", "rect");
  band.classList.add("selected");
  band.x.baseVal.value = first.x - WORD_MARGIN;
  band.y.baseVal.value = first.y - WORD_MARGIN;
  band.width.baseVal.value = last.x + last.width - first.x + 2 * WORD_MARGIN;
  band.height.baseVal.value = first.height + 2 * WORD_MARGIN;
  svg.querySelector(".words")?.before(band);
}

/**
 * Bring the words into sight, and the selected bracket or the selection's free end.
 *
 * @param {SVGSVGElement} svg
 * @param {Selection} selection
 */
function reveal(svg, selection) {
  const word = wordsOf(svg)[selection.growsLeft ? selection.start : selection.end - 1];
  const part = svg.querySelector(".chosen > text") ?? word;
  const own = part.getBoundingClientRect();
  const frame = canvas.getBoundingClientRect();
  if (own.left < frame.left || own.right > frame.right) centre(part);
  // The tools stay at the bottom of the window, and would cover the words of a tall tree.
  const tools = byId("workbench");
  if (getComputedStyle(tools).position !== "sticky") return;
  const covered = frame.bottom + tools.offsetHeight - innerHeight;
  const movedUp = Math.min(Math.max(covered, 0), own.top - TOP_MARGIN);
  if (movedUp) scrollBy(0, movedUp);
}

/**
 * The word whose middle is nearest to the pointer.
 *
 * @param {SVGSVGElement} svg
 * @param {PointerEvent | MouseEvent} event
 */
function wordAt(svg, event) {
  const distances = wordsOf(svg).map((word) => {
    const { left, right } = word.getBoundingClientRect();
    return Math.max(left - event.clientX, event.clientX - right, 0);
  });
  return distances.indexOf(Math.min(...distances));
}

/** @param {MouseEvent} event */
function hit(event) {
  const target = event.target instanceof Element ? event.target : null;
  const svg = target?.closest("svg");
  if (!target || !svg || state.isEditorBusy) return null;
  const bracket = target.closest(".bracket");
  const index = bracket instanceof SVGGElement ? bracketsOf(svg).indexOf(bracket) : -1;
  const tags = svg.querySelector(".tag")?.getBoundingClientRect();
  const isOnWords = event.clientY >= (tags?.top ?? 0);
  return {
    svg,
    at: drawings().indexOf(svg),
    index,
    isOnWords,
    isOnTag: Boolean(target.closest(".tag")),
  };
}

/** @param {MouseEvent} event */
function select(event) {
  const found = hit(event);
  const tree = found && stepOf()?.draft.trees[found.at];
  if (!found || !tree) return;
  if (found.index >= 0) {
    change({ selection: ofBracket(found.at, tree, found.index), prompt: null });
  } else if (found.isOnWords) {
    const word = wordAt(found.svg, event);
    const before = selected()?.selection;
    const goesOn = event.shiftKey && before?.tree === found.at;
    const anchor = !goesOn ? word : word < before.start ? before.end - 1 : before.start;
    drag = { tree: found.at, anchor };
    change({ selection: ofWords(found.at, anchor, word), prompt: null });
  }
}

// A finger that slides scrolls the tree, and only a tap makes a mouse event. So these suit both.
canvas.onmousedown = (event) => {
  if (event.button !== 0 || !hit(event)) return;
  event.preventDefault();
  canvas.focus({ preventScroll: true });
  select(event);
};
canvas.onmousemove = (event) => {
  if (!(event.buttons & 1)) drag = null;
  if (!drag || state.isEditorBusy) return;
  change({ selection: ofWords(drag.tree, drag.anchor, wordAt(drawings()[drag.tree], event)) });
};
addEventListener("mouseup", () => {
  drag = null;
});
canvas.ondblclick = (event) => {
  const found = hit(event);
  if (found?.isOnTag) openPrompt("tag");
  else if (found && found.index >= 0) openPrompt("label");
};
