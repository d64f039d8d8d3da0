// The tab Complexity: the table of counts and indices, and a plot of one of its columns.
//
// The server sorts and rounds, so the table, its downloads and `chunkparse measure` always agree.

import { wanted } from "./answers.js";
import {
  byId,
  counted,
  element,
  figure,
  linkButton,
  redraw,
  showOptions,
  showText,
  showValue,
} from "./dom.js";
import { withoutSharedFolder } from "./names.js";
import { download } from "./server.js";
import { attempt, change, state } from "./state.js";

/** @import { Answer } from "./answers.js" */
/** @import { Column, MeasuredRow, Measures } from "./types.js" */

const MOST_BARS = 40;

const by = byId("by", HTMLSelectElement);
const plotted = byId("plotted", HTMLSelectElement);

function tableParameters() {
  return { by: state.by || null, sort: state.sort || null, descending: state.descending };
}

export function drawMeasuresTab() {
  /** @type {Answer<Measures>} */
  const answer = wanted("measures", "measures", { ...tableParameters(), plot: state.plot });
  const { value, refusal, parameters } = answer;
  showValue(by, state.by || value?.by || "file");
  byId("measured").hidden = !value?.rows.length;
  byId("measured").ariaBusy = String(answer.isPending);
  byId("no-measures").hidden = !value || value.rows.length > 0;
  const isPartial = state.status?.progress !== null || (!answer.isPending && !answer.isFinal);
  const partial = isPartial ? "Files are still being read, so these figures are not final." : "";
  const unread = (state.status?.added ?? []).filter(
    (added) => !added.documents.length && !isPartial,
  );
  const lacking =
    unread.length &&
    `${counted(unread.length, "file")} gave no text, and ${unread.length === 1 ? "has" : "have"} no row. See the list of files.`;
  const warnings = [partial, lacking, value?.warning].filter(Boolean).join(" ");
  showText("measures-warning", refusal?.message ?? warnings);
  if (!value) return;

  const figures = value.columns.filter((column) => column.kind !== "place");
  showOptions(
    plotted,
    figures.map(({ name, meaning }) => [name, `${name}: ${meaning}`]),
    state.plot,
  );
  const cut = `The first ${figure(value.rows.length)} of ${figure(value.total)} rows are shown.`;
  showText("cut-short", value.total > value.rows.length ? `${cut} The download has all.` : "");

  const files = (state.status?.files ?? []).map(([name]) => name);
  const shorten = withoutSharedFolder(files);
  redraw(byId("indices"), [value, parameters], () => {
    const headings = value.columns.map((column) =>
      heading(column, parameters.sort, parameters.descending),
    );
    const rows = value.rows.map((row) => tableRow(row, value.columns, shorten));
    return [element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...rows)];
  });
  redraw(byId("figure"), [value, parameters], () => plot(value, String(parameters.plot), shorten));
  redraw(byId("column-meanings"), figures, () =>
    figures.map(({ name, meaning }) =>
      element("li", {}, element("span", { className: "key" }, name), ` ${meaning}`),
    ),
  );
}

/**
 * @param {Column} column
 * @param {unknown} sort
 * @param {unknown} descending
 */
function heading({ name, meaning, kind }, sort, descending) {
  // Names start from A, and figures from the highest. A second click turns the order round.
  const sortByThis = () =>
    change({ sort: name, descending: name === sort ? !descending : kind !== "place" });
  const properties = { scope: "col", title: meaning, className: kind === "place" ? "left" : "" };
  const cell = element("th", properties, linkButton(name, sortByThis, { name: `sort ${name}` }));
  if (name === sort) cell.ariaSort = descending ? "descending" : "ascending";
  return cell;
}

/**
 * @param {MeasuredRow} row
 * @param {Column[]} columns
 * @param {(file: string) => string} shorten
 */
function rowName({ cells }, columns, shorten) {
  const parts = columns.flatMap(({ name, kind }, at) => {
    if (kind !== "place" || cells[at] === "-") return [];
    return at === 0 ? shorten(cells[at]) : name === "row" ? `row ${cells[at]}` : cells[at];
  });
  return parts.join(", ");
}

/**
 * @param {MeasuredRow} row
 * @param {Column[]} columns
 * @param {(file: string) => string} shorten
 */
function tableRow(row, columns, shorten) {
  const cells = columns.map(({ name, meaning, kind }, at) => {
    const text = row.cells[at];
    if (at === 0) return element("th", { scope: "row", title: text }, shorten(text));
    if (kind === "place") return element("td", { className: "left" }, text);
    if (kind === "index" || text === "0") return element("td", {}, text);
    const showPhrases = () => {
      const title = `${name} (${meaning}) in ${rowName(row, columns, shorten)}`;
      const phrases = String(new URLSearchParams({ structure: name, ...row.place, title }));
      change({ tab: "search", phrases, first: 0, match: 0, sample: "" });
      byId("tab-search").focus();
    };
    return element("td", {}, linkButton(text, showPhrases));
  });
  return element("tr", {}, ...cells);
}

/**
 * @param {Measures} measures
 * @param {string} name
 * @param {(file: string) => string} shorten
 */
function plot({ columns, rows }, name, shorten) {
  const at = columns.findIndex((column) => column.name === name);
  if (at < 0) return [];
  const drawn = rows.slice(0, MOST_BARS);
  const longest = Math.max(...drawn.map((row) => row.plotted ?? 0)) || 1;
  const part = rows.length > MOST_BARS ? `, in the table's first ${MOST_BARS} rows` : "";
  const lines = drawn.flatMap((row) => {
    const bar = element("span", { className: "length" });
    bar.style.width = `${(75 * (row.plotted ?? 0)) / longest}%`;
    return [
      element("span", {}, rowName(row, columns, shorten)),
      element("span", {}, bar, row.cells[at]),
    ];
  });
  return [
    element("figcaption", {}, `${name}: ${columns[at].meaning}${part}`),
    element("div", { id: "plot" }, ...lines),
  ];
}

by.onchange = () => change({ by: by.value });
plotted.onchange = () => change({ plot: plotted.value });
for (const suffix of ["csv", "xlsx"]) {
  const save = () => download(`measures.${suffix}`, tableParameters());
  byId(`download-measures-${suffix}`).onclick = () => attempt(save);
}
