// What the editor asks of the server: to open a sentence, to change its draft, and to save it.

import { counted } from "../dom.js";
import { ask, posted } from "../server.js";
import { change, state } from "../state.js";
import { updateStatus } from "../status.js";
import { ofBracket, ofWords } from "./selection.js";
import {
  addStep,
  passedIn,
  queueKind,
  queueQuestion,
  selected,
  setPassed,
  show,
  stepOf,
} from "./work.js";

/** @import { Command, DrawnDraft, Queue, QueueEntry } from "../types.js" */
/** @import { Work } from "./work.js" */

/**
 * Do one thing at a time, since each change starts from the draft that the one before has left.
 *
 * @param {() => Promise<string | void>} action It may return something to say.
 * @returns {Promise<boolean>} Whether it was done.
 */
async function alone(action) {
  if (state.isEditorBusy) return false;
  change({ isEditorBusy: true, editorNews: "", editorFault: "" });
  try {
    change({ editorNews: (await action()) ?? "" });
    return true;
  } catch (error) {
    change({ editorFault: error instanceof Error ? error.message : String(error) });
    return false;
  } finally {
    change({ isEditorBusy: false });
  }
}

/**
 * @param {string} route
 * @param {object} [body]
 */
function askEditor(route, body = {}) {
  return ask(`editor/${route}`, {}, posted(body));
}

/**
 * @param {Record<string, string | number>} which
 * @param {QueueEntry} [entry]
 */
async function open(which, entry) {
  /** @type {DrawnDraft} */
  const drawn = await askEditor("open", which);
  const tree = drawn.draft.trees[0];
  // The work starts where it is most likely needed: on the doubt, or on the weakest bracket.
  const doubt = entry?.doubts[0];
  const confidences = tree.brackets.map((bracket) => bracket.confidence ?? 1);
  const least = Math.min(...confidences);
  let selection = least < 1 ? ofBracket(0, tree, confidences.indexOf(least)) : ofWords(0, 0);
  if (doubt) {
    const index = tree.brackets.findIndex(
      ({ start, end }) => start === doubt.start && end === doubt.end,
    );
    selection = index < 0 ? ofWords(0, doubt.start, doubt.end - 1) : ofBracket(0, tree, index);
  }
  leave();
  show({
    steps: [{ ...drawn, selection }],
    at: 0,
    // A treebank's tree is someone's work, which the parser must not redo unasked.
    reparses: drawn.isParse,
    entry: entry ? { queue: queueKind(), key: entry.key } : null,
    doubts: entry?.doubts ?? [],
    wasAdded: false,
  });
}

/** The tree that is left stays within reach, with any changes that were not accepted. */
function leave() {
  if (state.work) change({ previousWork: state.work });
}

/** @param {string} id A sentence of the corpus. */
export function mendSentence(id) {
  change({ tab: "editor", bracket: null, wantsEditorFocus: true });
  return alone(() => open({ sentence: id }));
}

/** @param {QueueEntry} entry */
export function openEntry(entry) {
  change({ queue: queueKind() });
  return alone(() => open(entry.open, entry));
}

async function openNext() {
  /** @type {Queue} */
  const queue = await askEditor("queue", queueQuestion());
  if (queue.entries.length) return open(queue.entries[0].open, queue.entries[0]);
  leave();
  show(null);
}

/** @param {string} queue */
export function chooseQueue(queue) {
  change({ queue });
  return alone(openNext);
}

/**
 * @param {Command} command
 * @param {string} [news] What to say once it is done.
 */
export function run(command, news) {
  return alone(async () => {
    const given = { ...command, selection: selected()?.selection, reparses: state.work?.reparses };
    addStep(await askEditor("change", { draft: stepOf()?.draft, command: given }));
    return news;
  });
}

export function findReadings() {
  return alone(async () => {
    const command = { name: "readings", selection: selected()?.selection };
    const readings = await askEditor("readings", { draft: stepOf()?.draft, command });
    if (!readings.length) return "The parser has no other reading with what you have settled.";
    change({ readings });
  });
}

/** @param {number} at */
export function takeReading(at) {
  const reading = state.readings?.[at];
  const selection = selected()?.selection;
  if (reading && selection)
    addStep({ ...reading.drawn, selection: { ...selection, bracket: null } });
}

/** @param {1 | -1} direction */
export function travel(direction) {
  const work = state.work;
  if (!work?.steps[work.at + direction]) return;
  change({ editorNews: "", editorFault: "" });
  show({ ...work, at: work.at + direction });
}

export function accept() {
  return alone(async () => {
    const work = state.work;
    const step = stepOf();
    if (!work || !step) return;
    /** @type {DrawnDraft} */
    const saved = await askEditor("accept", { draft: step.draft }).finally(updateStatus);
    // The earlier steps were of a tree that is no longer so, and could not be saved over this one.
    const wasAdded = work.wasAdded || step.draft.origin.first === null;
    const steps = [{ ...saved, selection: step.selection }];
    show({ ...work, steps, at: 0, entry: null, doubts: [], wasAdded });
    const file = state.status?.treebank?.file;
    if (!file)
      return "The corpus now has this tree, until the server stops. Download it to keep it.";

    const news = `Saved ${counted(saved.draft.trees.length, "tree")} in ${saved.draft.origin.title}.`;
    if (!work.entry) return news;
    // The treebank itself shows which sentences of the text are done, but not which trees were seen.
    const { queue } = work.entry;
    if (queue !== "text") setPassed(queue, [...passedIn(queue), ...saved.draft.origin.keys]);
    change({ editorNews: news });
    await openNext();
    return news;
  });
}

export function skip() {
  return alone(async () => {
    const entry = state.work?.entry;
    if (entry) setPassed(entry.queue, [...passedIn(entry.queue), entry.key]);
    await openNext();
  });
}

/** Return to the tree before: the one that was last accepted, skipped or left. */
export function goBack() {
  /** @type {Work | null} */
  const previous = state.previousWork;
  if (!previous) return;
  change({ previousWork: state.work, editorNews: "", editorFault: "" });
  show(previous);
}

export function takeOut() {
  return alone(async () => {
    const work = state.work;
    const step = stepOf();
    if (!work || !step) return;
    const drawn = await askEditor("take-out", { draft: step.draft }).finally(updateStatus);
    show({ ...work, steps: [{ ...drawn, selection: step.selection }], at: 0, wasAdded: false });
    return "It is no longer in the treebank. Accept it to put it back.";
  });
}

export function reloadTreebank() {
  return alone(async () => {
    await askEditor("reload");
    await updateStatus();
    return "The treebank has been read again.";
  });
}

export function checkAgain() {
  return alone(async () => {
    await askEditor("check");
    change({ answers: { ...state.answers, queue: undefined } });
  });
}
