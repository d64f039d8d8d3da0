// Asks which column of a table holds the text, and which others are to be kept beside it.

import { button, byId, element, linkButton, redraw } from "./dom.js";
import { ask, posted } from "./server.js";
import { attempt, change, state } from "./state.js";
import { updateStatus } from "./status.js";

/** @import { AddedFile, Table } from "./types.js" */

/** @param {Table} table */
export function columnsButton(table) {
  const properties = {
    name: `columns ${table.file}`,
    ariaLabel: `Choose columns of ${table.file}`,
  };
  return linkButton("Columns…", () => change({ openTable: table.file }), properties);
}

/**
 * Tables with the same headings are asked about once.
 *
 * @param {Table} table
 */
function kindOf(table) {
  return JSON.stringify([table.headings, table.text]);
}

/** One table is asked about at a time: the one that the user opened, or else the most urgent. */
export function drawColumnQuestion() {
  const tables = (state.status?.added ?? []).flatMap((added) => {
    return added.tables.map((table) => ({ added, table }));
  });
  const unsettled = tables.filter(
    ({ table }) => !table.isChosen && !state.settledTables.includes(kindOf(table)),
  );
  const asked =
    tables.find(({ table }) => table.file === state.openTable) ??
    unsettled.find(({ table }) => table.text === null) ??
    unsettled.find(({ added, table }) => added.isDropped && table.headings.length > 1);
  const source = asked && [asked.added.number, asked.table];
  const isNew = redraw(byId("column-question"), source, () => [
    asked && form(asked.added, asked.table),
  ]);
  if (isNew && state.openTable) byId("column-question").querySelector("select")?.focus();
}

/**
 * @param {AddedFile} added
 * @param {Table} table
 */
function form(added, table) {
  const headings = table.headings.map((heading, at) => heading.trim() || `Column ${at + 1}`);
  const text = element(
    "select",
    { required: true },
    table.text === null && element("option", { value: "" }, "Choose…"),
    ...headings.map((heading, at) => {
      return element("option", { value: String(at), selected: at === table.text }, heading);
    }),
  );
  const boxes = headings.map((_, at) => {
    return element("input", { type: "checkbox", checked: table.kept.includes(at) });
  });
  const labels = boxes.map((box, at) => element("label", {}, box, ` ${headings[at]}`));
  const hideTextsBox = () => {
    for (const [at, label] of labels.entries()) label.hidden = String(at) === text.value;
  };
  text.onchange = hideTextsBox;
  hideTextsBox();

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    const kept = [...boxes.keys()].filter((at) => boxes[at].checked && !labels[at].hidden);
    const choice = { number: added.number, file: table.file, text: Number(text.value), kept };
    attempt(async () => {
      await ask("columns", {}, posted(choice));
      await updateStatus();
      change({ openTable: "" });
    });
  }

  const putAside = () =>
    change({ openTable: "", settledTables: [...state.settledTables, kindOf(table)] });
  const legend = "Columns to keep beside the results, such as a student's ID";
  return element(
    "form",
    { className: "question", onsubmit },
    element("strong", {}, `${table.file} is a table.`),
    element("label", { className: "controls" }, "The text is in the column", text),
    element("fieldset", {}, element("legend", {}, legend), ...labels),
    element(
      "div",
      { className: "controls" },
      element("button", { className: "primary" }, "Use these columns"),
      button(table.text === null ? "Not now" : "Leave it as it is", putAside),
    ),
  );
}
