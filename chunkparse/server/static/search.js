// The tab Search: a pattern, its concordance and its counts, and the tree of the chosen match.

import { wanted } from "./answers.js";
import {
  byId,
  counted,
  element,
  figure,
  linkButton,
  redraw,
  showOptions,
  showRange,
  showText,
  showValue,
} from "./dom.js";
import { drawTrees } from "./drawing.js";
import { shortestEndings, withoutSharedFolder } from "./names.js";
import { download } from "./server.js";
import { attempt, change, state } from "./state.js";

/** @import { Answer } from "./answers.js" */
/** @import { Parameters, Refusal } from "./server.js" */
/** @import { ConcordanceLine, DrawnTree, SearchResult } from "./types.js" */

const box = byId("pattern", HTMLInputElement);
const named = byId("named", HTMLSelectElement);
const countBy = byId("count-by", HTMLSelectElement);
const per = byId("per", HTMLSelectElement);
const details = byId("details", HTMLInputElement);
const withoutEmpty = byId("without-empty", HTMLInputElement);
const sample = byId("sample", HTMLInputElement);
const seed = byId("seed", HTMLInputElement);

const FROM_THE_TOP = { first: 0, match: 0, bracket: null };

/**
 * What is looked for: a pattern, or the phrases behind a count.
 *
 * @returns {Parameters | null}
 */
export function query() {
  if (state.phrases) return Object.fromEntries(new URLSearchParams(state.phrases));
  return state.pattern.trim()
    ? { pattern: state.pattern, without_empty: state.withoutEmpty }
    : null;
}

/** @returns {Parameters} */
function searchParameters() {
  return {
    ...query(),
    count_by: state.countBy,
    per: state.per || null,
    details: state.details,
    sample: state.sample || null,
    seed: state.sample ? state.seed : null,
  };
}

/** @returns {Answer<SearchResult> | null} */
function search() {
  return query() && wanted("search", "search", { ...searchParameters(), first: state.first });
}

/** @param {string} pattern */
function searchFor(pattern) {
  change({ pattern, phrases: "", ...FROM_THE_TOP });
}

export function drawSearchTab() {
  drawControls();
  const answer = search();
  const result = answer?.value ?? null;
  drawFault(answer?.refusal ?? null);
  byId("empty-elements").hidden = !result?.hasEmptyElements;
  byId("results").hidden = !result?.total;
  byId("results").ariaBusy = String(answer?.isPending ?? false);
  showText("found", answer && result ? headline(answer, result) : "");
  const hint = answer?.isFinal ? result?.hint : null;
  redraw(byId("hint"), hint, () => {
    const better = hint?.pattern;
    return [
      hint?.text,
      " ",
      better && linkButton(better, () => searchFor(better), { className: "link code" }),
    ];
  });
  const lacksNames = state.details && answer?.isFinal && !result?.detailColumns.length;
  byId("no-names").hidden = !lacksNames;
  if (answer && result) {
    drawCounts(result);
    drawConcordance(result);
  }
  drawMatchedTree(answer);
}

function drawControls() {
  showValue(box, state.phrases ? "" : state.pattern);
  /** @type {[string, string][]} */
  const patterns = wanted("patterns", "patterns", {}).value ?? [];
  /** @type {[string, string][]} */
  const options = patterns.map(([name, pattern]) => [pattern, name]);
  showOptions(named, [["", "a named pattern"], ...options], box.value);
  showValue(per, state.per);
  showValue(sample, state.sample);
  showValue(seed, state.seed);
  details.checked = state.details;
  withoutEmpty.checked = state.withoutEmpty;
  byId("seed-label").hidden = !state.sample;
  byId("by-group", HTMLDetailsElement).open = state.showsCounts;
}

/**
 * @param {Answer<SearchResult>} answer
 * @param {SearchResult} result
 */
function headline(answer, result) {
  if (answer.isPending) return "Searching…";
  const title = answer.parameters.title ? `${answer.parameters.title}: ` : "";
  const text = `${title}${counted(result.total, "match", "matches")} in ${counted(result.files, "file")}`;
  if (answer.isFinal) return text;
  return state.status?.progress === null
    ? `${text} so far…`
    : `${text} so far. Files are still being read…`;
}

/**
 * Show the pattern with its faulty character marked. It wraps, so the mark is always in sight.
 *
 * @param {Refusal | null} refusal
 */
function drawFault(refusal) {
  const shown = state.isOffline ? null : refusal;
  byId("pattern-fault").hidden = !shown;
  box.ariaInvalid = String(Boolean(shown?.column));
  redraw(byId("pattern-fault"), shown && [shown.message, shown.column, state.pattern], () => {
    if (!shown?.column) return [element("p", {}, shown?.message)];
    const characters = [...state.pattern]; // the server counts code points
    const at = shown.column - 1;
    const mark = element("mark", { className: "caret" }, characters[at] ?? " ");
    return [
      element("pre", {}, characters.slice(0, at).join(""), mark, characters.slice(at + 1).join("")),
      element("p", {}, `Column ${shown.column}: ${shown.message}`),
    ];
  });
}

function fileNames() {
  return (state.status?.files ?? []).map(([name]) => name);
}

/** @param {SearchResult} result */
function drawCounts({ groupings, counts }) {
  showOptions(countBy, groupings, state.countBy);
  const cut = counts.total > counts.rows.length;
  const note = `The first ${figure(counts.rows.length)} of ${figure(counts.total)} rows are shown.`;
  showText("counts-cut-short", cut ? `${note} The download has all.` : "");
  if (!state.showsCounts) return;
  redraw(byId("counts"), counts, () => {
    const shorten = counts.columns[0] === "file" ? withoutSharedFolder(fileNames()) : String;
    const headings = counts.columns.map((name) => element("th", { scope: "col" }, name));
    const rows = counts.rows.map(([group, ...figures]) => {
      const cells = figures.map((text) => element("td", {}, text));
      return element(
        "tr",
        {},
        element("th", { scope: "row", title: group }, shorten(group)),
        ...cells,
      );
    });
    return [element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...rows)];
  });
}

/** @param {SearchResult} result */
function drawConcordance({ rows, detailColumns, first, listed }) {
  showRange("matches", first, rows.length, listed);
  const table = byId("concordance", HTMLTableElement);
  redraw(table, [rows, detailColumns], () => {
    const shorten = shortestEndings(fileNames());
    const names = detailColumns.length ? ["Place", "", "Match", ...detailColumns] : [];
    const headings = names.map((name) => element("th", { scope: "col", className: "left" }, name));
    const lines = rows.map((row, at) => concordanceLine(row, at, shorten(row.file), detailColumns));
    return [element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...lines)];
  });
  const current = Math.min(state.match, rows.length - 1);
  for (const [at, line] of [...table.tBodies[0].rows].entries()) {
    line.classList.toggle("current", at === current);
    // The list is one stop for Tab, and the arrows move inside it.
    const opener = line.querySelector("button");
    if (opener) opener.tabIndex = at === current ? 0 : -1;
  }
}

/**
 * @param {ConcordanceLine} row
 * @param {number} at
 * @param {string} file
 * @param {string[]} detailColumns
 */
function concordanceLine(row, at, file, detailColumns) {
  const space = row.text.startsWith(" ") ? " " : "";
  const opener = element("button", { className: "link", name: `match ${at}` }, file + row.place);
  const cells = row.details.map((text, column) => {
    const cell = element("td", { className: "detail" }, text);
    cell.dataset.heading = detailColumns[column];
    return cell;
  });
  return element(
    "tr",
    { onclick: () => change({ match: at, bracket: null, revealsMatch: true }) },
    element("th", { scope: "row", title: row.file + row.place }, opener),
    element("td", { className: "before", dir: "auto" }, row.before, space),
    element(
      "td",
      { className: "hit", dir: "auto" },
      element("mark", {}, row.text.trim()),
      row.after,
    ),
    ...cells,
  );
}

/** @param {Answer<SearchResult> | null} answer */
function drawMatchedTree(answer) {
  const rows = answer?.value?.rows ?? [];
  const row = rows[Math.min(state.match, rows.length - 1)];
  if (!answer || !row) {
    drawTrees("matched-tree", []);
    return;
  }
  /** @type {Answer<DrawnTree>} */
  const tree = wanted("match", `trees/${row.id}`, { ...answer.parameters, match: row.match });
  byId("matched-tree").ariaBusy = String(tree.isPending);
  drawTrees("matched-tree", tree.value ? [tree.value] : []);
  if (state.revealsMatch && !tree.isPending) {
    byId("matched-tree").querySelector(".scroll")?.scrollIntoView({ block: "nearest" });
    change({ revealsMatch: false });
  }
}

/** @param {number} step */
function turnPage(step) {
  const result = search()?.value;
  if (result) change({ ...FROM_THE_TOP, first: Math.max(result.first + step * result.page, 0) });
  byId("concordance-box").scrollTop = 0;
}

box.oninput = () => searchFor(box.value);
named.onchange = () => searchFor(named.value);
countBy.onchange = () => change({ countBy: countBy.value });
per.onchange = () => change({ per: per.value });
details.onchange = () => change({ details: details.checked });
withoutEmpty.onchange = () => change({ withoutEmpty: withoutEmpty.checked, ...FROM_THE_TOP });
sample.oninput = () => change({ sample: sample.value, ...FROM_THE_TOP });
seed.oninput = () => change({ seed: seed.value, ...FROM_THE_TOP });
byId("by-group-summary").onclick = (event) => {
  event.preventDefault();
  change({ showsCounts: !state.showsCounts });
};
byId("matches-earlier").onclick = () => turnPage(-1);
byId("matches-later").onclick = () => turnPage(1);
byId("concordance").onkeydown = (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const next = step && byId("concordance").querySelector(`[name="match ${state.match + step}"]`);
  if (!step || !(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
  change({ match: state.match + step, bracket: null, revealsMatch: true });
};

for (const table of ["matches", "counts"]) {
  for (const suffix of ["csv", "xlsx"]) {
    const save = () => download(`${table}.${suffix}`, searchParameters());
    byId(`download-${table}-${suffix}`).onclick = () => attempt(save, "Preparing the download…");
  }
}
