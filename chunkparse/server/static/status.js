// Follows the server's status. It never stops, so the page also learns of a restart, and of what
// another tab has done.

import { ask } from "./server.js";
import { change, openTab, state } from "./state.js";

/** @import { Status } from "./types.js" */

const BUSY_MS = 300;
const IDLE_MS = 1500;

/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;
let lastAsked = 0;
let lastAnswered = 0;

/** Ask for the status now, and then again from time to time. */
export async function updateStatus() {
  const turn = ++lastAsked;
  /** @type {Status | null} */
  const status = await ask("status", {
    tab: state.status ? openTab() : state.tab || "editor",
  }).catch(() => null);
  if (turn < lastAnswered) return;
  lastAnswered = turn;

  const isBusy = !status?.ready || status.progress !== null;
  clearTimeout(timer);
  timer = setTimeout(updateStatus, status && isBusy ? BUSY_MS : IDLE_MS);

  if (!status) change({ isOffline: true });
  else if (state.isOffline || JSON.stringify(status) !== JSON.stringify(state.status)) take(status);
}

/** @param {Status} status */
function take(status) {
  const hasRestarted = state.status && runOf(state.status) !== runOf(status);
  if (hasRestarted) change({ notesClosedAt: 0, awaitedFile: 0 });
  change({ status, isOffline: false });

  // A file that was dropped alone is shown as soon as it has trees.
  const awaited = status.added.find((added) => added.number === state.awaitedFile);
  if (awaited?.documents.some(([, sentences]) => sentences)) {
    const file = awaited.documents.length === 1 ? awaited.documents[0][0] : "";
    change({ awaitedFile: 0, file, start: 0 });
  }
}

/**
 * The token of this run of the server.
 *
 * @param {Status} status
 */
export function runOf(status) {
  return status.edition.split(".")[0];
}

// A browser slows the timers of a hidden tab.
document.addEventListener("visibilitychange", () => document.hidden || updateStatus());
