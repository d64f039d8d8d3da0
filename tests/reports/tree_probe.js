// Added to a copy of a page of trees: it chooses brackets as a user does, and tells what it saw.
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((each) => each.textContent);
const click = (element) => element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
function press(key) {
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  return texts("aside h3")[0]?.split(" ")[0] ?? null;
}
const fill = (selector) =>
  getComputedStyle(document.querySelector(`${selector} > rect:not(.extent)`)).fill;

for (const section of all("section")) section.style.contentVisibility = "visible";
const found = { total: texts("#shown"), stops: all('svg [tabindex="0"]').length };
all(".bracket")[0].focus();
found.keys = [
  "Home",
  "ArrowDown",
  "ArrowRight",
  "ArrowRight",
  "ArrowUp",
  "ArrowLeft",
  "End",
  "Escape",
].map(press);
click(all(".bracket text")[1]);
found.card = texts("aside h3, aside strong, aside caption, aside mark, aside p.note");
found.chosen = texts(".chosen text");
document.querySelectorAll(".bracket")[1].focus();
press("Enter");
found.focused = document.activeElement.id;
click(document.getElementById("close-card"));
found.closed = [texts("aside h3"), document.activeElement.textContent];
found.words = texts("section:first-of-type .words text");
found.marked = texts("section .text mark");
found.classes = ["matched", "named", "doubtful", "very-doubtful"].map((name) =>
  texts(`g.${name} > text`),
);
found.fills = new Set(["g.matched", "g.doubtful", "g.very-doubtful", "g.root"].map(fill)).size;
found.foreign = all("b, i, img, link, iframe, [src]").length + all("script").length - 2;
found.requests = performance.getEntriesByType("resource").length;
found.overflow = document.documentElement.scrollWidth - document.documentElement.clientWidth;
document.body.replaceChildren(
  Object.assign(document.createElement("pre"), { textContent: JSON.stringify(found) }),
);
