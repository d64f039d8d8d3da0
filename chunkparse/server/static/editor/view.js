// The tab Edit, drawn from the state.

import { button, byId, element, fromServer, redraw, showText } from "../dom.js";
import { change, state } from "../state.js";
import { applyZoom, centre, zoomButtons } from "../zoom.js";
import { goBack, run, takeOut, takeReading } from "./actions.js";
import { drawCanvas } from "./canvas.js";
import { pressWaitingKeys } from "./keys.js";
import { drawPicture } from "./picture.js";
import { drawPrompt } from "./prompt.js";
import { drawQueue } from "./queue.js";
import { textOf } from "./selection.js";
import { isUsable, TOOLS } from "./tools.js";
import { selected, stepOf } from "./work.js";

/** @import { DraftTree, Selection } from "../types.js" */
/** @import { Step, Work } from "./work.js" */

const reparses = byId("reparses", HTMLInputElement);

const toolButtons = TOOLS.map((tool) => {
  const made = button(tool.name, () => useByPointer(tool.use), { title: tool.help });
  made.classList.toggle("primary", tool.name === "Accept");
  if (tool.keys.length) {
    made.append(element("kbd", { ariaHidden: "true" }, tool.keys[0]));
    made.ariaKeyShortcuts = tool.keys[0];
  }
  return made;
});

/**
 * After a click, the keys should work on the tree again, and Enter should not repeat the click.
 *
 * @param {() => unknown} use
 */
function useByPointer(use) {
  if (state.isEditorBusy) return;
  change({ wantsEditorFocus: true });
  use();
}

export function drawEditorTab() {
  const treebank = state.status?.treebank;
  byId("queue-controls").hidden = !treebank;
  if (treebank) drawQueue(treebank);
  else
    showText(
      "nothing-open",
      "To mend a tree, or to draw it for a handout, choose “Mend or redraw” under it in Trees or Search.",
    );
  if (!treebank) byId("up-next").hidden = true;

  const step = stepOf();
  const now = selected();
  byId("canvas").ariaBusy = String(state.isEditorBusy);
  byId("draft").hidden = !step;
  byId("no-draft").hidden = Boolean(step);
  byId("back-to-previous").hidden = !state.previousWork;
  showText("editor-news", state.editorNews);
  showText("editor-fault", state.editorFault);
  showText("last-news", step ? "" : state.editorFault || state.editorNews);
  byId("last-news").className = state.editorFault ? "fault" : "";
  if (state.work && step && now) {
    drawHeading(state.work, step);
    drawDoubts(state.work);
    showText("selection", describe(step, now.tree, now.selection));
    drawTools(state.work, step);
    drawCanvas(step, now.selection);
    drawReadings();
    drawPicture();
  }
  drawPrompt();
  if (state.wantsEditorFocus && step && !state.isEditorBusy) {
    if (!state.prompt) byId("canvas").focus({ preventScroll: true });
    change({ wantsEditorFocus: false });
  }
  pressWaitingKeys();
}

/**
 * @param {Work} work
 * @param {Step} step
 */
function drawHeading(work, { draft, drawings, before, after }) {
  showText("draft-title", draft.origin.title);
  showText("unsaved", work.at ? "Changed, and not yet accepted." : "");
  const own = drawings.map((drawing) => drawing.text).join(" ¶ ");
  redraw(byId("draft-text"), [before, own, after], () => [
    element("span", { className: "note" }, `${before} `),
    element("strong", {}, own),
    element("span", { className: "note" }, ` ${after}`),
  ]);
}

/**
 * @param {Step} step
 * @param {DraftTree} tree
 * @param {Selection} selection
 */
function describe(step, tree, selection) {
  const meanings = new Map(step.drawings[selection.tree].meanings);
  /** @param {string} name */
  const spelt = (name) => (meanings.has(name) ? `${name}, ${meanings.get(name)}` : name);
  const words = `“${textOf(tree, selection)}”`;
  if (selection.bracket === null) {
    const isOneWord = selection.end - selection.start === 1;
    return isOneWord
      ? `${words}: ${spelt(tree.tags[selection.start])}.`
      : `${words}: give them a label.`;
  }
  const { label, fixed, confidence } = tree.brackets[selection.bracket];
  const sure = confidence === null ? "" : ` Confidence ${confidence.toFixed(2)}.`;
  return `${words}: ${spelt(label)}.${fixed ? " Fixed by you." : sure}`;
}

/**
 * @param {Work} work
 * @param {Step} step
 */
function drawTools(work, step) {
  for (const [at, tool] of TOOLS.entries()) toolButtons[at].disabled = !isUsable(tool);
  reparses.checked = work.reparses && step.canReparse;
  reparses.disabled = !step.canReparse;
  byId("cannot-reparse").hidden = step.canReparse;
  byId("take-out").hidden = !(work.wasAdded && step.draft.origin.first !== null);
  byId("keys", HTMLDetailsElement).open = state.showsKeys;
}

/** @param {Work} work */
function drawDoubts({ doubts }) {
  redraw(byId("doubts"), doubts, () =>
    doubts.map((doubt, at) => {
      const follow = button("Do so", () => useByPointer(() => run(doubt.suggestion)));
      if (at < 9) follow.append(element("kbd", { ariaHidden: "true" }, String(at + 1)));
      const examples = doubt.examples.map((text) =>
        element("p", { className: "note", dir: "auto" }, text),
      );
      return element("li", {}, element("p", {}, doubt.text, " ", follow), ...examples);
    }),
  );
}

function drawReadings() {
  const list = byId("readings");
  const isNew = redraw(
    list,
    state.readings?.map((reading) => reading.svg),
    () =>
      (state.readings ?? []).map(({ differences, svg }, at) => {
        const take = button("Take this", () => useByPointer(() => takeReading(at)));
        take.append(element("kbd", { ariaHidden: "true" }, String(at + 1)));
        const drawing = element(
          "div",
          { className: "scroll", ariaHidden: "true" },
          fromServer(svg),
        );
        for (const stop of drawing.querySelectorAll("[tabindex]")) stop.removeAttribute("tabindex");
        return element("li", {}, element("p", {}, take, ` ${differences}`), drawing);
      }),
  );
  if (!isNew) return;
  for (const svg of list.querySelectorAll("svg")) {
    applyZoom(svg, "reading", 0.9);
    centre(svg.querySelector(".changed > text"));
  }
  list.firstElementChild?.scrollIntoView({ block: "nearest" });
}

// The parts that never change are made once, from the list of tools.
for (const group of new Set(TOOLS.map((tool) => tool.group))) {
  const own = toolButtons.filter((_, at) => TOOLS[at].group === group);
  const name = element("span", { className: "note", ariaHidden: "true" }, group);
  byId("tools").append(element("span", { role: "group", ariaLabel: group }, name, ...own));
}
for (const { keys, help } of TOOLS.filter((tool) => tool.keys.length)) {
  const names = keys.map((key) =>
    key.replace("Control+Z", "Control+Shift+z").replace("Control", "Ctrl"),
  );
  const keyCell = element("th", { scope: "row" }, ...names.map((name) => element("kbd", {}, name)));
  byId("key-rows").append(element("tr", {}, keyCell, element("td", {}, help)));
}
byId("editor-zoom").append(zoomButtons("editor", () => byId("canvas").querySelector("svg")));

reparses.onchange = () => {
  if (!state.work) return;
  change({ work: { ...state.work, reparses: reparses.checked } });
};
byId("take-out").onclick = () => useByPointer(takeOut);
byId("back-to-previous").onclick = () => useByPointer(goBack);
byId("keys-summary").onclick = (event) => {
  event.preventDefault();
  change({ showsKeys: !state.showsKeys });
};
