// Shows the card of the bracket that has the focus. A tree is one stop for Tab; arrows move in it.
const panel = /** @type {HTMLElement} */ (document.getElementById("chosen"));
const card = /** @type {HTMLElement} */ (document.getElementById("card"));
const closer = /** @type {HTMLElement} */ (document.getElementById("close-card"));
const help = [...card.childNodes];

/** @type {SVGGElement | null} */
let chosen = null;

/** @param {Event} event */
function bracketAt({ target }) {
  const bracket = target instanceof Element ? target.closest(".bracket") : null;
  return bracket instanceof SVGGElement ? bracket : null;
}

/** @param {SVGGElement} bracket */
function bracketsBeside(bracket) {
  const found = bracket.closest("svg")?.querySelectorAll(".bracket") ?? [];
  return /** @type {SVGGElement[]} */ ([...found]);
}

/** @param {SVGGElement} bracket */
function choose(bracket) {
  chosen?.classList.remove("chosen");
  chosen = bracket;
  bracket.classList.add("chosen");
  const brackets = bracketsBeside(bracket);
  for (const each of brackets) each.tabIndex = each === bracket ? 0 : -1;
  const cards = bracket.closest("section")?.querySelectorAll("template") ?? [];
  card.replaceChildren(cards[brackets.indexOf(bracket)].content.cloneNode(true));
  closer.hidden = false;
  panel.scrollTop = 0;
}

function closeCard() {
  if (panel.contains(document.activeElement)) chosen?.focus({ preventScroll: true });
  chosen?.classList.remove("chosen");
  chosen = null;
  card.replaceChildren(...help);
  closer.hidden = true;
}

/**
 * The panel has grown, and may now cover the bracket.
 *
 * @param {SVGGElement} bracket
 */
function reveal(bracket) {
  bracket.querySelector("text")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

for (const kind of ["focusin", "click"]) {
  document.addEventListener(kind, (event) => {
    const bracket = bracketAt(event);
    if (bracket) choose(bracket);
    if (bracket && kind === "click") reveal(bracket);
  });
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeCard();
  const bracket = bracketAt(event);
  if (!bracket || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Enter" || event.key === " ") {
    event.preventDefault();
    choose(bracket);
    panel.focus();
    return;
  }
  const brackets = bracketsBeside(bracket);
  const at = brackets.indexOf(bracket);
  /** @type {Record<string, number>} */
  const moves = {
    ArrowLeft: at - 1,
    ArrowRight: at + 1,
    ArrowUp: Number(bracket.dataset.parent),
    ArrowDown: brackets.findIndex((each) => Number(each.dataset.parent) === at),
    Home: 0,
    End: brackets.length - 1,
  };
  if (!(event.key in moves)) return;
  event.preventDefault();
  const next = brackets[moves[event.key]] ?? bracket;
  next.focus({ preventScroll: true });
  choose(next);
  reveal(next);
});

closer.onclick = closeCard;

// A saved page learns its total only at its end.
const total = document.getElementById("total");
const shown = document.getElementById("shown");
if (total && shown) shown.textContent = total.textContent;
