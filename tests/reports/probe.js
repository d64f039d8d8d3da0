// Added to a copy of the report: it measures the page as laid out, and leaves the result in it.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const shownPanels = () =>
  all("#worst .panel").flatMap((panel, at) => (panel.offsetHeight ? [at] : []));

for (const details of all("details")) details.open = true;
const tabs = [shownPanels()];
for (const label of all("#worst label").reverse()) {
  label.click();
  tabs.push(shownPanels());
}

const collisions = [];
for (const svg of all("svg").filter((each) => each.getBoundingClientRect().width)) {
  const frame = svg.getBoundingClientRect();
  const boxes = all("text", svg).map((text) => [text.textContent, text.getBoundingClientRect()]);
  boxes.forEach(([text, a], at) => {
    if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.bottom > frame.bottom + 1) {
      collisions.push([text, "frame"]);
    }
    for (const [other, b] of boxes.slice(at + 1)) {
      if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) {
        collisions.push([text, other]);
      }
    }
  });
}

const ids = all("[id]").map((element) => element.id);
const targets = all("a, use").map(
  (each) => each.getAttribute("href") ?? each.getAttribute("xlink:href"),
);
const found = {
  tabs,
  collisions,
  heading: document.querySelector("h1").textContent,
  sections: all("section").map((section) => section.id),
  plots: all("figure svg").filter((svg) => svg.getBoundingClientRect().height > 100).length,
  words: all("text", document.querySelector(".words")).map((text) => text.textContent),
  confusions: all("#confusions tbody th").map((cell) => cell.textContent),
  foreign: all("b, i, img, link, iframe, [src]").length + all("script").length - 1,
  repeatedIds: ids.length - new Set(ids).size,
  deadLinks: targets.filter((target) => !ids.includes(target.slice(1))),
  requests: performance.getEntriesByType("resource").length,
  overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
};
document.body.replaceChildren(
  Object.assign(document.createElement("pre"), { textContent: JSON.stringify(found) }),
);
