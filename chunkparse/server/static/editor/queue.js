// The queue above and below the editor, and the state of the treebank's file.

import { wanted } from "../answers.js";
import { byId, counted, element, figure, linkButton, redraw, showText, showValue } from "../dom.js";
import { posted } from "../server.js";
import { change, state } from "../state.js";
import { checkAgain, chooseQueue, openEntry, reloadTreebank } from "./actions.js";
import { passedIn, queueKind, queueQuestion, setPassed } from "./work.js";

/** @import { Answer } from "../answers.js" */
/** @import { Queue, TreebankStatus } from "../types.js" */

const picker = byId("queue-kind", HTMLSelectElement);

/** @type {Record<string, string>} */
const WHEN_EMPTY = {
  text: "No sentence is waiting. Add files of text, or choose another queue.",
  doubts: "The check has no more doubts. Check again, or choose another queue.",
  trees: "There are no more trees to look through.",
};

/** @param {TreebankStatus} treebank */
export function drawQueue(treebank) {
  const kind = queueKind();
  /** @type {Answer<Queue>} */
  const answer = wanted(
    "queue",
    "editor/queue",
    { treebank: treebank.version },
    posted(queueQuestion()),
  );
  const queue = answer.value;
  const isLoading = kind === "text" && state.status?.progress !== null;
  showValue(picker, kind);
  showText(
    "queue-size",
    queue && !queue.waitingFor
      ? `${figure(queue.total)} waiting${isLoading ? " so far" : ""}.`
      : "",
  );
  showText("treebank-size", `${treebank.file} has ${counted(treebank.trees, "tree")}.`);
  byId("changed-on-disk").hidden = !treebank.hasChangedOnDisk;
  showText("changed-file", treebank.file);
  byId("check-again").hidden = kind !== "doubts" || Boolean(queue?.waitingFor);
  const passed = passedIn(kind).length;
  byId("offer-again").hidden = !passed;
  showText(
    "offer-again",
    `Offer the ${figure(passed)} ${kind === "text" ? "skipped" : "seen"} again`,
  );

  const reading = isLoading ? "The text is being parsed…" : "";
  const whyEmpty = queue?.waitingFor || reading || (queue && !queue.total ? WHEN_EMPTY[kind] : "");
  showText("nothing-open", answer.refusal?.message ?? whyEmpty);

  const entries = (queue?.entries ?? []).filter((entry) => entry.key !== state.work?.entry?.key);
  byId("up-next").hidden = !entries.length;
  redraw(byId("queue-entries"), entries, () =>
    entries.map((entry) => {
      const choose = () => {
        change({ wantsEditorFocus: true });
        openEntry(entry);
      };
      const opener = linkButton(entry.text, choose, { dir: "auto" });
      return element("li", {}, opener, " ", element("span", { className: "note" }, entry.reason));
    }),
  );

  // With nothing open, the first entry opens as soon as there is one.
  const isIdle = !state.work && !state.isEditorBusy && !state.editorFault;
  if (isIdle && !answer.isPending && entries.length) {
    change({ wantsEditorFocus: document.activeElement === document.body });
    openEntry(entries[0]);
  }
}

picker.onchange = () => chooseQueue(picker.value);
byId("read-again").onclick = () => {
  change({ wantsEditorFocus: true });
  reloadTreebank();
};
byId("check-again").onclick = checkAgain;
byId("offer-again").onclick = () => setPassed(queueKind(), []);
