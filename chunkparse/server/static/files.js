// The list of files, the notes on them, and the page's own messages. They stand above every tab.

import { columnsButton } from "./columns.js";
import { byId, counted, element, linkButton, redraw, showText } from "./dom.js";
import { ask } from "./server.js";
import { attempt, change, state } from "./state.js";
import { updateStatus } from "./status.js";

/** @import { AddedFile, Status } from "./types.js" */
/** @import { Parameters } from "./server.js" */

const fileList = byId("file-list", HTMLDetailsElement);
const notes = byId("remarks", HTMLDetailsElement);

export function drawFiles() {
  const offline = "The server does not answer. Is chunkparse serve still running?";
  const fault = state.isOffline ? offline : state.fault;
  byId("fault").hidden = !fault;
  byId("dismiss-fault").hidden = state.isOffline;
  showText("fault-text", fault);
  if (!state.status) return;

  const { model, progress, ready, added } = state.status;
  const starting = "Starting the parser, which takes longest the first time…";
  showText("model", `model: ${model}`);
  showText(
    "activity",
    state.busy || (ready ? "" : starting) || (progress === null ? "" : "Reading…"),
  );
  byId("progress").hidden = progress === null;
  byId("progress", HTMLProgressElement).value = progress ?? 0;

  fileList.hidden = !added.length;
  fileList.open = state.showsFiles;
  showText("summary", summary(state.status));
  const failures = added.filter(hasFailed).length;
  showText("failures", failures ? `${counted(failures, "file")} could not be read.` : "");
  if (state.showsFiles) redraw(byId("file-rows"), added, () => added.flatMap(rowsOf));
  drawNotes(state.status);
}

/** @param {Status} status */
function summary({ files, progress }) {
  const sentences = files.reduce((sum, [, size]) => sum + size, 0);
  const ending = progress === null ? "." : " so far.";
  return `${counted(sentences, "sentence")} in ${counted(files.length, "file")}${ending}`;
}

/** @param {AddedFile} added */
function hasFailed(added) {
  return added.state === "failed" && !added.documents.length;
}

/** @param {AddedFile} added */
function stateInWords(added) {
  const { documents, tables, fault } = added;
  const total = documents.reduce((sum, [, size]) => sum + size, 0);
  const sentences = counted(total, "sentence");
  if (added.state === "waiting") return total ? `${sentences}, to be read again` : "waiting";
  if (added.state === "reading") return `${sentences} so far`;
  if (hasFailed(added)) return fault;
  if (!total && tables.some((table) => table.text === null)) return "needs a column";
  return fault ? `${sentences}, and a fault: ${fault}` : sentences;
}

/**
 * One row for a file. A folder or an archive has one of its own, and one for each file in it.
 *
 * @param {AddedFile} added
 */
function rowsOf(added) {
  const { name, number, documents, tables } = added;
  const isSingle = documents.length <= 1 && documents.every(([file]) => file === name);

  /**
   * @param {string} file
   * @param {string} about
   * @param {Parameters} removal
   * @param {string} className
   */
  function row(file, about, removal, className) {
    const hasTrees = documents.some(([each, size]) => each === file && size);
    const show = () => change({ tab: "trees", file, start: 0 });
    const table = tables.find((each) => each.file === file);
    return element(
      "li",
      { className },
      hasTrees ? linkButton(file, show, { name: `show ${file}` }) : element("span", {}, file),
      element("span", { className: added.fault && file === name ? "fault" : "note" }, about),
      table && columnsButton(table),
      linkButton("Remove", () => remove(removal), {
        name: `remove ${file}`,
        ariaLabel: `Remove ${file}`,
      }),
    );
  }

  const inner = isSingle ? [] : documents;
  return [
    row(name, stateInWords(added), { number }, ""),
    ...inner.map(([file, size]) => row(file, counted(size, "sentence"), { file }, "inner")),
  ];
}

/** @param {Parameters} which */
function remove(which) {
  attempt(async () => {
    await ask("files", which, { method: "DELETE" });
    await updateStatus();
  });
}

/** @param {Status} status */
function drawNotes(status) {
  const hasNewFault = status.notes.some(
    (note) => note.isFault && note.number > state.notesClosedAt,
  );
  notes.hidden = !status.notes.length;
  notes.open = state.showsNotes || hasNewFault;
  showText("remarks-summary", `${counted(status.notes.length, "note")} on what was read`);
  const list = byId("remark-rows");
  const isNew = redraw(list, status.notes, () =>
    status.notes.map((note) =>
      element("li", { className: note.isFault ? "fault" : "" }, note.text),
    ),
  );
  if (isNew) list.scrollTop = 0; // the newest is first
}

function newestNote() {
  return state.status?.notes[0]?.number ?? 0;
}

byId("file-list-summary").onclick = (event) => {
  event.preventDefault();
  change({ showsFiles: !state.showsFiles });
};
byId("remarks-summary").onclick = (event) => {
  event.preventDefault();
  change({ showsNotes: !notes.open, notesClosedAt: newestNote() });
};
byId("clear-remarks").onclick = () => {
  attempt(async () => {
    await ask("notes", { last: newestNote() }, { method: "DELETE" });
    await updateStatus();
  });
};
byId("remove-all").onclick = () => remove({ all: true });
byId("dismiss-fault").onclick = () => change({ fault: "" });
