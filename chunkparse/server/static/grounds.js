// The card of the chosen bracket, with the parser's grounds for it, and the keys that choose one.

import { wanted } from "./answers.js";
import { byId, element, fromServer, redraw } from "./dom.js";
import { bracketsOf } from "./drawing.js";
import { change, openTab, state } from "./state.js";

/** @import { Answer } from "./answers.js" */
/** @import { Parameters } from "./server.js" */
/** @import { DrawnTree } from "./types.js" */

const panel = byId("chosen");

/** The section of the chosen bracket, if the open tab shows it. */
function chosenSection() {
  const id = state.bracket?.id;
  return id ? byId(openTab()).querySelector(`section[data-id="${CSS.escape(id)}"]`) : null;
}

/** @param {Parameters} query The search whose match the tree shows, which may change its form. */
export function drawGrounds(query) {
  const section = chosenSection();
  const chosen = state.bracket;
  panel.hidden = !section;
  if (!section || !chosen) {
    redraw(byId("card"), null, () => []);
    return;
  }
  // Explaining takes longer than parsing, so the card is first shown without the grounds.
  /** @type {Answer<DrawnTree>} */
  const answer = wanted("grounds", `trees/${chosen.id}`, { ...query, grounds: true });
  const explained = answer.isPending ? null : answer.value;
  const fault = answer.refusal && `The grounds are missing. ${answer.refusal.message}`;
  const isNew = redraw(byId("card"), [chosen, Boolean(explained), fault], () => {
    const cards = (explained ? fromServer(explained.html) : section).querySelectorAll("template");
    return [
      cards[chosen.index]?.content.cloneNode(true),
      fault && element("p", { className: "fault" }, fault),
    ];
  });
  if (isNew) {
    panel.scrollTop = 0;
    // The card may have grown over the tree. If that is too tall to show whole, the bracket counts.
    section.querySelector(".scroll")?.scrollIntoView({ block: "nearest" });
    const label = bracketsOf(section)[chosen.index]?.querySelector("text");
    label?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

/**
 * @param {Event} event
 * @returns {{ id: string, index: number, brackets: SVGGElement[] } | null}
 */
function bracketAt({ target }) {
  const bracket = target instanceof Element ? target.closest(".bracket") : null;
  const section = bracket?.closest("section[data-id]");
  if (!(bracket instanceof SVGGElement && section instanceof HTMLElement)) return null;
  const brackets = bracketsOf(section);
  return { id: section.dataset.id ?? "", index: brackets.indexOf(bracket), brackets };
}

function close() {
  const section = chosenSection();
  if (section && state.bracket && panel.contains(document.activeElement)) {
    bracketsOf(section)[state.bracket.index]?.focus({ preventScroll: true });
  }
  change({ bracket: null });
}

for (const kind of ["focusin", "click"]) {
  document.addEventListener(kind, (event) => {
    const found = bracketAt(event);
    if (found) change({ bracket: { id: found.id, index: found.index } });
  });
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && state.bracket) close();
  const found = bracketAt(event);
  if (!found || event.altKey || event.ctrlKey || event.metaKey) return;
  const { id, index, brackets } = found;
  if (event.key === "Enter" || event.key === " ") {
    event.preventDefault();
    change({ bracket: { id, index } });
    queueMicrotask(() => panel.focus()); // after the card has been drawn
    return;
  }
  /** @type {Record<string, number | undefined>} */
  const moves = {
    ArrowLeft: index - 1,
    ArrowRight: index + 1,
    ArrowUp: Number(brackets[index].dataset.parent),
    ArrowDown: brackets.findIndex((each) => Number(each.dataset.parent) === index),
    Home: 0,
    End: brackets.length - 1,
  };
  const next = moves[event.key];
  if (next === undefined) return;
  event.preventDefault();
  brackets[next]?.focus({ preventScroll: true });
});

byId("close-card").onclick = close;
