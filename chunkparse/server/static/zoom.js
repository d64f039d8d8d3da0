// Fits a drawn tree to the page, or zooms it, and brings a part of it into sight.

import { button, element } from "./dom.js";
import { change, state } from "./state.js";

/** @import { TreeView } from "./state.js" */

const SMALLEST_READABLE = 0.7;
const LARGEST = 3;
const STEP = 1.25;

/**
 * @param {string} id
 * @param {TreeView} changes
 */
export function changeTreeView(id, changes) {
  change({ treeViews: { ...state.treeViews, [id]: { ...state.treeViews[id], ...changes } } });
}

/** @param {SVGSVGElement} svg */
function scaleOf(svg) {
  return svg.getBoundingClientRect().width / svg.viewBox.baseVal.width;
}

/**
 * @param {string} id
 * @param {() => SVGSVGElement | null} drawing
 */
export function zoomButtons(id, drawing) {
  /** @param {number} factor */
  function zoomBy(factor) {
    const svg = drawing();
    if (svg) changeTreeView(id, { zoom: Math.min(Math.max(scaleOf(svg) * factor, 0.1), LARGEST) });
  }
  return element(
    "span",
    { className: "zoom", role: "group", ariaLabel: "Size of the tree" },
    button("−", () => zoomBy(1 / STEP), { ariaLabel: "Zoom out" }),
    button("Fit", () => changeTreeView(id, { zoom: "fit" }), { title: "Show the whole tree" }),
    button("+", () => zoomBy(STEP), { ariaLabel: "Zoom in" }),
  );
}

/**
 * Size a drawing. At first it shrinks to fit while it can still be read. What is in the middle of
 * its frame stays there.
 *
 * @param {SVGSVGElement} svg
 * @param {string} id
 * @param {number} [largest] The scale at which it is drawn if there is room.
 */
export function applyZoom(svg, id, largest = 1) {
  const zoom = state.treeViews[id]?.zoom;
  const frame = svg.parentElement;
  if (!frame || svg.dataset.zoom === String(zoom)) return;
  svg.dataset.zoom = String(zoom);
  const middle = (frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth;
  const { width } = svg.viewBox.baseVal;
  const isFree = typeof zoom === "number";
  svg.style.width = `${width * (isFree ? zoom : largest)}px`;
  svg.style.height = "auto";
  svg.style.maxWidth = isFree ? "none" : "100%";
  // A tree that is enlarged to be worked on must stay large enough for a finger.
  const isTouched = largest > 1 && matchMedia("(pointer: coarse)").matches;
  const smallest = isTouched ? 1 : SMALLEST_READABLE;
  svg.style.minWidth = zoom === undefined ? `${width * smallest}px` : "0";
  frame.scrollLeft = middle * frame.scrollWidth - frame.clientWidth / 2;
}

/**
 * Scroll a drawing sideways until this part of it is in the middle. The page itself stays put.
 *
 * @param {Element | null} part
 */
export function centre(part) {
  const frame = part?.closest(".scroll");
  if (!part || !frame) return;
  const own = part.getBoundingClientRect();
  const around = frame.getBoundingClientRect();
  frame.scrollLeft += (own.left + own.right - around.left - around.right) / 2;
}
