// The editor's part of the state: the draft with its history, and what has been passed over.

import { change, state } from "../state.js";

/** @import { Doubt, DrawnDraft, Selection } from "../types.js" */

const MOST_STEPS = 100;
const QUEUES = ["text", "doubts", "trees"];

/** @typedef {DrawnDraft & { selection: Selection }} Step */

/**
 * @typedef {object} Work
 * @property {Step[]} steps Every state of the draft, the oldest first.
 * @property {number} at The step that is shown. Undo and redo move it.
 * @property {boolean} reparses Whether the parser redoes what the user has not settled.
 * @property {{ queue: string, key: string } | null} entry Where in a queue it is from.
 * @property {Doubt[]} doubts
 * @property {boolean} wasAdded Whether this page has added it to the treebank.
 */

/** @param {Work | null} work */
export function stepOf(work = state.work) {
  return work?.steps[work.at] ?? null;
}

/** The selection, with the tree that it is in. After a reload, that is the step's own. */
export function selected() {
  const step = stepOf();
  if (!step) return null;
  const selection = state.selection ?? step.selection;
  return { selection, tree: step.draft.trees[selection.tree] };
}

/** @param {Work | null} work */
export function show(work) {
  change({ work, selection: null, prompt: null, readings: null, revealsSelection: true });
}

/**
 * Add a step after the one that is shown. Those that had been undone are lost.
 *
 * @param {Step} step
 */
export function addStep(step) {
  if (!state.work) return;
  const steps = [...state.work.steps.slice(0, state.work.at + 1), step];
  // The first step stays, so that one can always go back to the tree as it came.
  if (steps.length > MOST_STEPS) steps.splice(1, 1);
  show({ ...state.work, steps, at: steps.length - 1 });
}

/** The chosen queue. Until there is one, it is the text, or the doubts if there is only a treebank. */
export function queueKind() {
  if (QUEUES.includes(state.queue)) return state.queue;
  const treebank = state.status?.treebank;
  return treebank?.trees && !treebank.hasText ? "doubts" : "text";
}

/**
 * The server writes only to the treebank, so the browser remembers what was skipped or confirmed.
 *
 * @param {string} queue
 */
function storageKey(queue) {
  return `chunkparse ${state.status?.treebank?.place} ${queue}`;
}

/**
 * @param {string} queue
 * @returns {string[]} The keys of the entries that are not to be offered again.
 */
export function passedIn(queue) {
  try {
    return JSON.parse(localStorage.getItem(storageKey(queue)) ?? "");
  } catch {
    return state.passed[storageKey(queue)] ?? [];
  }
}

/**
 * @param {string} queue
 * @param {string[]} keys
 */
export function setPassed(queue, keys) {
  change({ passed: { ...state.passed, [storageKey(queue)]: keys } });
  try {
    localStorage.setItem(storageKey(queue), JSON.stringify(keys));
  } catch {
    // Storage is forbidden, so they are remembered only while the page is open.
  }
}

/** What the server needs to know to give a queue's first entries. */
export function queueQuestion() {
  return { kind: queueKind(), passed: passedIn(queueKind()) };
}
