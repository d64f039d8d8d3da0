// Everything that one can do in the editor, each with its key. The buttons are made from this too.

import { change, state } from "../state.js";
import { accept, findReadings, goBack, run, skip, travel } from "./actions.js";
import { openPrompt } from "./prompt.js";
import { textOf, widened } from "./selection.js";
import { selected, stepOf } from "./work.js";

/**
 * @typedef {object} Tool
 * @property {string} group
 * @property {string} name
 * @property {string[]} keys The first is shown on the button.
 * @property {string} help
 * @property {() => unknown} use
 * @property {() => unknown} [isUsable] With none, it can be used on any selection.
 * @property {boolean} [leaves] Whether it goes on to another sentence.
 */

const isBracket = () => typeof selected()?.selection.bracket === "number";

function wordCount() {
  const selection = selected()?.selection;
  return selection ? selection.end - selection.start : 0;
}

/** @param {1 | -1} side */
function hasSentence(side) {
  const step = stepOf();
  const at = selected()?.selection.tree ?? 0;
  return step?.draft.trees[at + side] || (side > 0 ? step?.after : step?.before);
}

/** @param {1 | -1} side */
function selectMore(side) {
  const now = selected();
  if (now) change({ selection: widened(now.tree, now.selection, side), revealsSelection: true });
}

function splitWords() {
  const now = selected();
  if (now)
    openPrompt("words", now.tree.tokens.slice(now.selection.start, now.selection.end).join(" "));
}

/** Where the text had a space, a treebank writes an underscore: New_York. */
function joinWords() {
  if (wordCount() === 1) {
    const now = selected();
    if (now) change({ selection: widened(now.tree, { ...now.selection, bracket: null }, 1) });
  }
  const now = selected();
  if (now) openPrompt("words", textOf(now.tree, now.selection, "_"));
}

/**
 * @param {string} command
 * @param {string} name
 * @param {string} key
 * @param {string} help
 * @returns {Tool}
 */
function move(command, name, key, help) {
  return {
    group: "Move",
    name,
    keys: [key],
    help,
    use: () => run({ name: command }),
    isUsable: isBracket,
  };
}

/** @type {Tool[]} */
export const TOOLS = [
  {
    group: "Tree",
    name: "Accept",
    keys: ["a", "Control+Enter"],
    help: "Save the tree, and go on to the next.",
    use: accept,
    leaves: true,
  },
  {
    group: "Tree",
    name: "Skip",
    keys: ["n"],
    help: "Go on to the next without saving.",
    use: skip,
    isUsable: () => state.status?.treebank,
    leaves: true,
  },
  {
    group: "Tree",
    name: "Previous",
    keys: ["p"],
    help: "Return to the tree that you last accepted or left.",
    use: goBack,
    isUsable: () => state.previousWork,
    leaves: true,
  },
  {
    group: "Tree",
    name: "Readings",
    keys: ["r"],
    help: "List the parser's next best trees. A digit picks one.",
    use: findReadings,
  },
  {
    group: "Tree",
    name: "Undo",
    keys: ["u", "Control+z"],
    help: "Take back the last change.",
    use: () => travel(-1),
    isUsable: () => state.work?.at,
  },
  {
    group: "Tree",
    name: "Redo",
    keys: ["y", "Control+y", "Control+Z"],
    help: "Make that change again.",
    use: () => travel(1),
    isUsable: () => state.work?.steps[state.work.at + 1],
  },
  {
    group: "Bracket",
    name: "Label",
    keys: ["l", "Enter"],
    help: "Put a bracket round the words, or relabel the bracket. A capital letter starts this too.",
    use: () => openPrompt("label"),
  },
  {
    group: "Bracket",
    name: "Wrap",
    keys: ["w"],
    help: "Put a new bracket round the bracket.",
    use: () => openPrompt("wrap"),
    isUsable: isBracket,
  },
  {
    group: "Bracket",
    name: "Remove",
    keys: ["x", "Delete", "Backspace"],
    help: "Remove the bracket. The parser will not bring it back.",
    use: () => run({ name: "remove" }),
    isUsable: isBracket,
  },
  {
    group: "Bracket",
    name: "Fix",
    keys: ["f"],
    help: "Make the parser keep the bracket, or leave it to the parser again.",
    use: () => run({ name: "fix" }),
    isUsable: isBracket,
  },
  move("start-out", "Start ←", "[", "Take in the phrase or word before the bracket."),
  move("start-in", "Start →", "{", "Give up its first phrase or word."),
  move("end-in", "End ←", "}", "Give up its last phrase or word."),
  move("end-out", "End →", "]", "Take in the phrase or word after it."),
  {
    group: "Word",
    name: "Tag",
    keys: ["t"],
    help: "Change the word's part of speech.",
    use: () => openPrompt("tag"),
    isUsable: () => wordCount() === 1,
  },
  {
    group: "Word",
    name: "Split",
    keys: ["s"],
    help: "Cut the word into several.",
    use: splitWords,
  },
  {
    group: "Word",
    name: "Join",
    keys: ["j"],
    help: "Make one word of the selected words, or of this word and the next.",
    use: joinWords,
  },
  {
    group: "Sentence",
    name: "Break here",
    keys: ["b"],
    help: "Start a new sentence at the first selected word.",
    use: () => run({ name: "split-sentence" }),
    isUsable: () => selected()?.selection.start,
  },
  {
    group: "Sentence",
    name: "Join earlier",
    keys: ["e"],
    help: "Join the sentence to the one before it.",
    use: () => run({ name: "join-previous" }),
    isUsable: () => hasSentence(-1),
  },
  {
    group: "Sentence",
    name: "Join next",
    keys: ["m"],
    help: "Merge the sentence with the one after it.",
    use: () => run({ name: "join-next" }),
    isUsable: () => hasSentence(1),
  },
  {
    group: "Select",
    name: "← More",
    keys: [],
    help: "Select more on the left.",
    use: () => selectMore(-1),
  },
  {
    group: "Select",
    name: "More →",
    keys: [],
    help: "Select more on the right.",
    use: () => selectMore(1),
  },
];

/** @param {Tool} tool */
export function isUsable(tool) {
  return Boolean(state.work && (tool.isUsable?.() ?? !tool.isUsable));
}
