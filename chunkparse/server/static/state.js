// The one state of the page. Events change it, and all that is shown is drawn from it.
//
// Nothing else remembers anything that the reader can see. So a view cannot fall out of step with
// another, and a reload only has to restore this object.

/** @import { Reading, Selection, Status } from "./types.js" */
/** @import { Prompt } from "./editor/prompt.js" */
/** @import { Held } from "./answers.js" */
/** @import { Work } from "./editor/work.js" */

/** What is kept in the address, with its defaults. So a view can be bookmarked, and Back works. */
const IN_ADDRESS = {
  tab: "",
  // Trees
  file: "",
  start: 0,
  // Search
  pattern: "",
  /** In the place of a pattern: a count of the table of complexity, as a search's parameters. */
  phrases: "",
  withoutEmpty: false,
  first: 0,
  match: 0,
  countBy: "file",
  per: "",
  details: false,
  sample: "",
  seed: "0",
  // Complexity
  by: "",
  sort: "",
  descending: false,
  plot: "MLT",
  // Edit
  queue: "",
};

/** What is too long or too private for the address. It lasts as long as the browser's tab. */
const IN_SESSION = {
  text: "",
  showsFiles: false,
  showsCounts: false,
  /** @type {string[]} The kinds of table whose question about columns was put aside. */
  settledTables: [],
  /** @type {Work | null} The tree in the editor, with its history. */
  work: null,
  /** @type {Work | null} The one before it. */
  previousWork: null,
  showsKeys: false,
  showsPicture: false,
  style: "plain",
  withTags: true,
  withRoot: false,
};

/** @typedef {{ zoom?: number | "fit", level?: number }} TreeView */

export const state = {
  ...IN_ADDRESS,
  ...IN_SESSION,
  /** @type {Status | null} */
  status: null,
  isOffline: false,
  /** @type {Record<string, Held | undefined>} What the server has answered, by who asked. */
  answers: {},
  /** What went wrong with the user's last action. */
  fault: "",
  /** What the page is waiting for, in words. */
  busy: "",
  isDropping: false,
  /** The notes up to this number have been seen, and the list is closed. */
  notesClosedAt: 0,
  showsNotes: false,
  /** The table whose columns the user has asked to choose. */
  openTable: "",
  /** The added file to show once it has trees. */
  awaitedFile: 0,
  /** @type {{ id: string, index: number } | null} The bracket whose grounds are shown. */
  bracket: null,
  /** @type {Record<string, TreeView | undefined>} By the tree's ID. */
  treeViews: {},
  /** Whether the chosen match is to be brought onto the screen, once it is drawn. */
  revealsMatch: false,
  /** @type {Selection | null} In the editor. With none, it is the one that the last change left. */
  selection: null,
  revealsSelection: false,
  /** @type {Prompt | null} */
  prompt: null,
  /** @type {Reading[] | null} */
  readings: null,
  /** @type {Record<string, string[] | undefined>} What was passed over in each queue. */
  passed: {},
  isEditorBusy: false,
  wantsEditorFocus: false,
  editorNews: "",
  editorFault: "",
  ...fromSession(),
  ...fromAddress(),
};

/** @type {() => void} */
let draw = () => {};
let isDrawDue = false;

/**
 * Name the function that draws the page, and draw it.
 *
 * @param {() => void} drawPage
 */
export function drawWith(drawPage) {
  draw = drawPage;
  change({});
}

/**
 * Change some of the state. Several changes in one event are drawn once.
 *
 * @param {Partial<typeof state>} changes
 */
export function change(changes) {
  const opensTab = changes.tab !== undefined && changes.tab !== state.tab;
  Object.assign(state, changes);
  if (Object.keys(changes).some((key) => key in IN_ADDRESS)) keepInAddress(opensTab);
  if (Object.keys(changes).some((key) => key in IN_SESSION)) keepInSession();
  if (isDrawDue) return;
  isDrawDue = true;
  queueMicrotask(() => {
    isDrawDue = false;
    draw();
  });
}

/** The open tab. With no choice yet, that is the editor if there is a treebank to edit. */
export function openTab() {
  if (["trees", "search", "measures", "editor"].includes(state.tab)) return state.tab;
  return state.status?.treebank ? "editor" : "trees";
}

/**
 * Do what the user asked for, and show its fault if it has one. That stays until the next action.
 *
 * @param {() => unknown} action
 * @param {string} [busy] What to say meanwhile.
 */
export async function attempt(action, busy = "") {
  change({ fault: "", busy });
  try {
    await action();
  } catch (error) {
    change({ fault: error instanceof Error ? error.message : String(error) });
  } finally {
    change({ busy: "" });
  }
}

/** @returns {typeof IN_ADDRESS} */
function fromAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const entries = Object.entries(IN_ADDRESS).map(([key, usual]) => {
    const text = given.get(key);
    if (text === null) return [key, usual];
    if (typeof usual === "boolean") return [key, text === "true"];
    if (typeof usual === "number") return [key, /^\d{1,9}$/.test(text) ? Number(text) : usual];
    return [key, text];
  });
  return Object.fromEntries(entries);
}

/** @param {boolean} isNewStep Whether Back should return to the view before. */
function keepInAddress(isNewStep) {
  const given = new URLSearchParams();
  for (const [key, usual] of Object.entries(IN_ADDRESS)) {
    const value = state[/** @type {keyof typeof IN_ADDRESS} */ (key)];
    if (value !== usual) given.set(key, String(value));
  }
  const address = given.size ? `#${given}` : location.pathname;
  try {
    if (isNewStep) history.pushState(null, "", address);
    else history.replaceState(null, "", address);
  } catch {
    // Safari limits how often the address may change. The next change brings it up to date.
  }
}

/** @returns {Partial<typeof IN_SESSION>} */
function fromSession() {
  try {
    return JSON.parse(sessionStorage.getItem("chunkparse") ?? "{}");
  } catch {
    return {};
  }
}

function keepInSession() {
  const keys = /** @type {(keyof typeof IN_SESSION)[]} */ (Object.keys(IN_SESSION));
  const kept = Object.fromEntries(keys.map((key) => [key, state[key]]));
  try {
    sessionStorage.setItem("chunkparse", JSON.stringify(kept));
  } catch {
    // The storage is full or forbidden. An older state would be untrue after a reload, so it goes.
    try {
      sessionStorage.removeItem("chunkparse");
    } catch {}
  }
}

addEventListener("popstate", () => {
  Object.assign(state, fromAddress());
  change({ bracket: null });
});
