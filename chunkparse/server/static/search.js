// The Tregex box. The server searches a moment at a time, so the first matches come at once.
import { address, ask, byId, counted, element, linkButton, turns } from "./common.js";
import { drawnTree } from "./trees.js";

const ROWS = 50;
const PAUSE_MS = 60;
const newSearch = turns();
const newChoice = turns();
const box = byId("pattern");
const rows = byId("concordance").tBodies[0];
let current = null;
let timer;

export const searchAgain = () => current && search(current.query, current.title, true);

// `query` has a pattern, or the name of a count with its file and row.
export async function search(query, title = "", keepsTree = false) {
  const isCurrent = newSearch();
  const own = (current = { query, title, more: null });
  const counts = new Map();
  let listed = 0;
  try {
    for (let start = 0; start !== null; ) {
      const wanted = Math.max(ROWS - listed, 0);
      const answer = await ask("search", { ...query, start, rows: wanted });
      if (!isCurrent()) return;
      if (!start) clear(keepsTree);
      addRows(answer.rows, query);
      if (!listed && answer.rows.length && !byId("matched-tree").firstChild) showMatch(rows.firstChild, answer.rows[0], query);
      listed += answer.rows.length;
      if (wanted) own.more = answer.next;
      for (const [file, number] of answer.counts) counts.set(file, (counts.get(file) ?? 0) + number);
      start = answer.next;
      showCounts(counts, listed, start === null);
    }
  } catch (error) {
    if (isCurrent()) showPatternFault(error, query.pattern ?? "");
  }
}

function clear(keepsTree) {
  rows.replaceChildren();
  if (!keepsTree) byId("matched-tree").replaceChildren();
  byId("found").textContent = "";
  for (const id of ["pattern-fault", "by-file", "more", "download-matches"]) byId(id).hidden = true;
  box.setAttribute("aria-invalid", false);
}

function showPatternFault(error, pattern) {
  clear(false);
  const [caret, message] = byId("pattern-fault").children;
  caret.textContent = error.column ? `${pattern}\n${" ".repeat(error.column - 1)}^` : "";
  message.textContent = error.column ? `Column ${error.column}: ${error.message}` : error.message;
  byId("pattern-fault").hidden = false;
  box.setAttribute("aria-invalid", true);
}

function showCounts(counts, listed, isWhole) {
  const total = [...counts.values()].reduce((sum, number) => sum + number, 0);
  const text = `${counted(total, "match", "matches")} in ${counted(counts.size, "file")}`;
  byId("found").textContent = `${current.title}${text}${isWhole ? "" : " so far…"}`;
  byId("more").hidden = total <= Math.max(listed, rows.children.length) || current.more === null;
  byId("by-file").hidden = byId("download-matches").hidden = !total;
  byId("download-matches").href = address("/download/matches.csv", current.query);
  const lines = [...counts].sort((one, other) => other[1] - one[1]).slice(0, 1000);
  byId("by-file").querySelector("tbody").replaceChildren(
    ...lines.map(([file, number]) =>
      element("tr", {}, element("th", { scope: "row" }, file), element("td", {}, number.toLocaleString("en"))),
    ),
  );
}

function addRows(matches, query) {
  for (const match of matches) {
    const space = match.text.startsWith(" ") ? " " : "";
    const row = element(
      "tr",
      { onclick: () => showMatch(row, match, query) },
      element("th", { scope: "row" }, linkButton(match.place)),
      element("td", { className: "before", dir: "auto" }, match.before, space),
      element("td", { className: "hit", dir: "auto" }, element("mark", {}, match.text.trim()), match.after),
    );
    rows.append(row);
  }
}

async function showMatch(row, match, query) {
  const isCurrent = newChoice();
  rows.querySelector(".current")?.classList.remove("current");
  row.classList.add("current");
  const tree = await ask(`trees/${match.number}`, query);
  if (isCurrent() && row.isConnected) byId("matched-tree").replaceChildren(drawnTree(tree, query));
}

byId("more").onclick = async () => {
  const own = current;
  byId("more").disabled = true;
  try {
    for (let added = 0; own.more !== null && added < ROWS; ) {
      const answer = await ask("search", { ...own.query, start: own.more, rows: ROWS - added });
      if (own !== current) return;
      addRows(answer.rows, own.query);
      [own.more, added] = [answer.next, added + answer.rows.length];
    }
    byId("more").hidden = own.more === null;
  } finally {
    byId("more").disabled = false;
  }
};

box.oninput = () => {
  clearTimeout(timer);
  byId("named").value = box.value;
  byId("named").selectedIndex = Math.max(byId("named").selectedIndex, 0);
  if (box.value.trim()) {
    timer = setTimeout(() => search({ pattern: box.value }), PAUSE_MS);
  } else {
    newSearch();
    current = null;
    clear(false);
  }
};

byId("named").onchange = () => {
  box.value = byId("named").value;
  box.oninput();
};

ask("patterns").then((patterns) =>
  byId("named").append(...patterns.map(([name, value]) => element("option", { value }, name))),
);
