// The editor's keyboard. A quick typist is ahead of the server, so keys wait for their turn.

import { byId } from "../dom.js";
import { change, openTab, state } from "../state.js";
import { goBack, run, takeReading } from "./actions.js";
import { openPrompt, pressInPrompt } from "./prompt.js";
import { down, ofWords, sideways, stretched, up } from "./selection.js";
import { isUsable, TOOLS } from "./tools.js";
import { selected, stepOf } from "./work.js";

/** @type {string[]} The keys that were pressed while the server was at work. */
const waiting = [];
/** Whether the keys that are waiting were meant for a sentence that is being left. */
let isLeaving = false;

/**
 * Name a key as `TOOLS` does, or return null if it is the browser's.
 *
 * @param {KeyboardEvent} event
 */
function nameOf(event) {
  const { key } = event;
  if (
    event.isComposing ||
    /^(Tab|Shift|Control|Alt|AltGraph|Meta|CapsLock|Dead|F\d+|Page.*)$/.test(key)
  )
    return null;
  // On many keyboards, brackets are typed with AltGr or Option.
  if (event.altKey) return /^[[\]{}]$/.test(key) ? key : null;
  if (event.ctrlKey || event.metaKey) {
    const name = `Control+${event.shiftKey ? key.toUpperCase() : key}`;
    return TOOLS.some((tool) => tool.keys.includes(name)) ? name : null;
  }
  return event.shiftKey && key.startsWith("Arrow") ? `Shift+${key}` : key;
}

/** @param {string} key */
function moved(key) {
  const now = selected();
  const trees = stepOf()?.draft.trees;
  if (!now || !trees) return null;
  const { tree, selection } = now;
  /** @type {Record<string, (() => typeof selection) | undefined>} */
  const moves = {
    ArrowUp: () => up(tree, selection),
    ArrowDown: () => down(tree, selection),
    ArrowLeft: () => sideways(trees, selection, -1),
    ArrowRight: () => sideways(trees, selection, 1),
    "Shift+ArrowLeft": () => stretched(tree, selection, -1),
    "Shift+ArrowRight": () => stretched(tree, selection, 1),
    Home: () => ofWords(selection.tree, 0),
    End: () => ofWords(selection.tree, tree.tokens.length - 1),
  };
  return moves[key]?.() ?? null;
}

/**
 * @param {string} key
 * @param {boolean} isLate
 * @returns {unknown} False if the key means nothing here.
 */
function press(key, isLate) {
  if (state.prompt) return pressInPrompt(key, isLate);
  if (!state.work) return key === "p" && goBack();
  const selection = moved(key);
  if (selection) return change({ selection, revealsSelection: true });

  const tool = TOOLS.find((each) => each.keys.includes(key));
  if (tool && !isUsable(tool)) {
    const needsBracket = ["Bracket", "Move"].includes(tool.group);
    const why = needsBracket ? "needs a bracket. Go up to one with ↑" : "is not possible here";
    waiting.length = 0;
    return change({ editorFault: `“${tool.name}” ${why}.`, editorNews: "" });
  }
  if (tool) {
    isLeaving = Boolean(tool.leaves);
    return tool.use();
  }
  if (key === "Escape") return change({ readings: null, editorFault: "" });
  if (key === "?") return change({ showsKeys: !state.showsKeys });
  if (/^\p{Lu}$/u.test(key)) return openPrompt("label", key);
  if (!/^[1-9]$/.test(key)) return false;
  // A digit picks a reading while those are listed, and otherwise a suggestion of the check.
  if (state.readings) return takeReading(Number(key) - 1);
  const doubt = state.work.doubts[Number(key) - 1];
  return doubt ? run(doubt.suggestion) : false;
}

/** Give the waiting keys their turn. The page calls this whenever it has been drawn. */
export function pressWaitingKeys() {
  if (state.isEditorBusy) return;
  // They were meant for a tree that did not come about, or they would act on one not yet seen.
  if (state.editorFault || isLeaving) waiting.length = 0;
  isLeaving = false;
  const key = waiting.shift();
  if (key === undefined) return;
  press(key, true);
  change({});
}

/** @param {KeyboardEvent} event */
function isForEditor({ target, key }) {
  if (openTab() !== "editor" || !(target instanceof Element)) return false;
  if (target.id === "prompt-text") return true;
  if (target !== document.body && !byId("editor").contains(target)) return false;
  // Other controls keep the keys that work them.
  if (target.matches("select, input:not([type=checkbox])")) return false;
  return !(target.matches("button, summary, input") && [" ", "Enter"].includes(key));
}

document.addEventListener("keydown", (event) => {
  const key = nameOf(event);
  if (!key || !isForEditor(event)) return;
  // To hold a key down must not accept or skip one unseen tree after another.
  const isRepeatable = key.includes("Arrow") || state.prompt || ["u", "y"].includes(key);
  if (state.isEditorBusy || waiting.length) {
    if (!event.repeat) waiting.push(key);
  } else if (!event.repeat || isRepeatable) {
    if (press(key, false) === false) return;
  }
  event.preventDefault();
});
