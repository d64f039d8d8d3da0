// What the user gives: typed text, and files or folders that are picked or dropped.

import { byId, counted, showValue } from "./dom.js";
import { ask } from "./server.js";
import { attempt, change, openTab, state } from "./state.js";
import { updateStatus } from "./status.js";

/** @typedef {{ file: File, folder: string }} Found A file, and the dropped folder that held it. */

const TYPED = "Typed text";
// What systems and word processors leave in a folder, and what the commands also pass over.
const STRAY = /^(\.|~\$|__MACOSX$|Thumbs\.db$|desktop\.ini$)|~$/i;

const box = byId("text", HTMLTextAreaElement);

export function drawInput() {
  showValue(box, state.text);
  box.placeholder = state.status?.sample ?? "";
  document.body.classList.toggle("dropping", state.isDropping);
}

async function parseTyped() {
  // On a first visit, an empty box means "show me". Later it must not replace what was typed.
  const hasTyped = state.status?.added.some((added) => added.name === TYPED);
  if (!state.text.trim() && !hasTyped) change({ text: state.status?.sample ?? "" });
  const answer = await ask("text", {}, { method: "POST", body: state.text });
  await updateStatus();
  const tab = openTab() === "editor" ? "trees" : state.tab;
  if (answer.file) change({ file: answer.file, start: 0, tab });
}

/**
 * Send the files one by one. One that fails does not stop the others.
 *
 * @param {Found[]} found
 */
async function upload(found) {
  const faults = [];
  if (!found.length) throw new Error("There is no file in that folder.");
  if (found.length > 1) change({ file: "", start: 0, showsFiles: true });
  for (const [done, { file, folder }] of found.entries()) {
    change({ busy: `Sending file ${done + 1} of ${found.length}…` });
    try {
      await checkReadable(file);
      const answer = await ask(
        "files",
        { name: file.name, folder },
        { method: "POST", body: file },
      );
      if (found.length === 1) change({ awaitedFile: answer.number });
    } catch (error) {
      faults.push(`${file.name}: ${error instanceof Error ? error.message : error}`);
    }
  }
  await updateStatus();
  if (faults.length > 3) faults.splice(3, Infinity, `And ${counted(faults.length - 3, "other")}.`);
  if (faults.length) throw new Error(faults.join("\n"));
}

/**
 * A request whose file cannot be read fails just as if the server had gone, so try the file first.
 *
 * @param {File} file
 */
async function checkReadable(file) {
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    throw new Error("The browser cannot read it. Check that it is a file, and is still there.");
  }
}

/**
 * @param {FileSystemEntry} entry
 * @param {string} folder
 * @returns {Promise<Found[]>}
 */
async function filesOf(entry, folder = "") {
  if (folder && STRAY.test(entry.name)) return [];
  if (entry.isFile) {
    const fileEntry = /** @type {FileSystemFileEntry} */ (entry);
    return [
      { file: await new Promise((resolve, reject) => fileEntry.file(resolve, reject)), folder },
    ];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  // A browser gives a folder's entries a hundred at a time, and then an empty list.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!some.length) return found;
    for (const inner of some) found.push(...(await filesOf(inner, `${folder}/${entry.name}`)));
  }
}

/**
 * Put the files in the order in which the commands read a folder.
 *
 * @param {Found[]} found
 */
function inOrder(found) {
  /** @param {Found} each */
  const path = (each) => `${each.folder}/${each.file.name}`.toLowerCase().replaceAll("/", "\0");
  return found.sort((one, other) => (path(one) < path(other) ? -1 : 1));
}

/** @param {DataTransfer} dropped */
function takeDrop(dropped) {
  // The items can be read only while the event lasts.
  const items = [...dropped.items].filter((item) => item.kind === "file");
  const taken = items.map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  attempt(async () => {
    const found = [];
    for (const { entry, file } of taken) {
      if (entry?.isDirectory) found.push(...inOrder(await filesOf(entry)));
      else if (file) found.push({ file, folder: "" });
    }
    await upload(found);
  }, "Reading what was dropped…");
}

/** @param {HTMLInputElement} picker */
function takePicked(picker) {
  const found = [...(picker.files ?? [])].map((file) => {
    return { file, folder: file.webkitRelativePath.replace(/\/?[^/]*$/, "") };
  });
  picker.value = "";
  /** @param {Found} each */
  const isStray = ({ file, folder }) =>
    folder && [...folder.split("/").slice(1), file.name].some((part) => STRAY.test(part));
  const wanted = found.filter((each) => !isStray(each));
  attempt(() => upload(picker.webkitdirectory ? inOrder(wanted) : wanted));
}

box.oninput = () => change({ text: box.value });
box.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) attempt(parseTyped, "Parsing…");
};
byId("parse").onclick = () => attempt(parseTyped, "Parsing…");

for (const name of ["files", "folder"]) {
  const picker = byId(name, HTMLInputElement);
  byId(`pick-${name}`).onclick = () => picker.click();
  picker.onchange = () => takePicked(picker);
}

for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (state.isDropping !== (kind === "dragover")) change({ isDropping: kind === "dragover" });
    if (kind === "drop") takeDrop(event.dataTransfer);
  });
}
