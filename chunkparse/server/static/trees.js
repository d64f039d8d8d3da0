// The tab Trees: a page of the trees of one file, or of all.

import { wanted } from "./answers.js";
import { byId, showOptions, showRange, showText } from "./dom.js";
import { drawTrees } from "./drawing.js";
import { download } from "./server.js";
import { attempt, change, state } from "./state.js";

/** @import { Answer } from "./answers.js" */
/** @import { TreePage } from "./types.js" */

const picker = byId("file", HTMLSelectElement);

/** The chosen file, or null for all. One that is not there, or not yet, counts as all. */
function chosenFile() {
  return state.status?.files.some(([name]) => name === state.file) ? state.file : null;
}

/** @returns {Answer<TreePage>} */
function page() {
  return wanted("trees", "trees", { file: chosenFile(), start: state.start });
}

export function drawTreesTab() {
  const files = state.status?.files ?? [];
  /** @type {[string, string][]} */
  const options = files.map(([name]) => [name, name]);
  showOptions(picker, [["", "All files"], ...options], state.file);
  byId("tree-controls").hidden = !files.length;
  byId("no-trees").hidden = !state.status || state.status.added.length > 0;

  const { value, refusal, isPending } = page();
  showText("trees-fault", refusal && !state.isOffline ? refusal.message : "");
  byId("drawn").ariaBusy = String(isPending);
  drawTrees("drawn", value?.trees ?? []);
  byId("tree-help").hidden = !value?.trees.length;
  if (value) showRange("trees", value.start, value.trees.length, value.total);
}

/** @param {number} step */
function turnPage(step) {
  const { value } = page();
  if (value) change({ start: Math.max(value.start + step * value.page, 0) });
}

picker.onchange = () => change({ file: picker.value, start: 0 });
byId("trees-earlier").onclick = () => turnPage(-1);
byId("trees-later").onclick = () => turnPage(1);
byId("download-trees").onclick = () => attempt(() => download("trees.mrg", { file: chosenFile() }));
