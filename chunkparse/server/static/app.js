// The page as a whole. `draw` makes all of it from the state, after every change.

import { drawColumnQuestion } from "./columns.js";
import { byId } from "./dom.js";
import { drawEditorTab } from "./editor/view.js";
import { drawFiles } from "./files.js";
import { drawGrounds } from "./grounds.js";
import { drawInput } from "./input.js";
import { drawMeasuresTab } from "./measures.js";
import { drawSearchTab, query } from "./search.js";
import { change, drawWith, openTab, state } from "./state.js";
import { updateStatus } from "./status.js";
import { drawTreesTab } from "./trees.js";

const TABS = Object.entries({
  trees: drawTreesTab,
  search: drawSearchTab,
  measures: drawMeasuresTab,
  editor: drawEditorTab,
});

/** How far down the page was before a reload. It is restored once the page is long enough. */
let earlierScroll = Number(history.state?.scroll ?? 0);

function draw() {
  const open = openTab();
  document.body.dataset.tab = open;
  drawInput();
  drawFiles();
  drawColumnQuestion();
  for (const [name, drawTab] of TABS) {
    const isOpen = name === open;
    byId(`tab-${name}`).ariaSelected = String(isOpen);
    byId(`tab-${name}`).tabIndex = isOpen ? 0 : -1;
    byId(name).hidden = !isOpen || !state.status;
    if (isOpen && state.status) drawTab();
  }
  drawGrounds((open === "search" && query()) || {});
  if (earlierScroll && document.documentElement.scrollHeight >= earlierScroll + innerHeight - 1) {
    scrollTo(0, earlierScroll);
    earlierScroll = 0;
  }
}

for (const [at, [name]] of TABS.entries()) {
  const tab = byId(`tab-${name}`);
  tab.onclick = (event) => {
    // After a click the editor takes the keys. The arrows that lead here go on through the tabs.
    change({
      tab: name,
      bracket: null,
      fault: "",
      wantsEditorFocus: name === "editor" && event.isTrusted,
    });
    updateStatus();
  };
  tab.onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowLeft: TABS.length - 1 }[event.key];
    if (!step) return;
    const next = byId(`tab-${TABS[(at + step) % TABS.length][0]}`);
    next.focus();
    next.click();
  };
}

// The browser would restore the scrolling before the trees have come, and so to the top.
history.scrollRestoration = "manual";
addEventListener("beforeunload", () => history.replaceState({ scroll: scrollY }, ""));
for (const kind of ["pointerdown", "keydown", "wheel"]) {
  addEventListener(kind, () => (earlierScroll = 0), { once: true, passive: true });
}

drawWith(draw);
updateStatus();
