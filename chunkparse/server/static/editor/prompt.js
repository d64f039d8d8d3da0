// The box in which a label, a tag or a new division into words is typed.

import { wanted } from "../answers.js";
import { byId, element, redraw, showText, showValue } from "../dom.js";
import { posted } from "../server.js";
import { change, state } from "../state.js";
import { run } from "./actions.js";
import { textOf } from "./selection.js";
import { selected } from "./work.js";

/** @import { Answer } from "../answers.js" */

/**
 * @typedef {object} Prompt
 * @property {"label" | "wrap" | "tag" | "words"} command
 * @property {string} text
 * @property {number} highlighted The position of the choice that Enter takes, or -1.
 */

/** @typedef {{ name: string, about: string }} Choice */

const MOST_CHOICES = 40;
const NEW = "new";

const box = byId("prompt-text", HTMLInputElement);

/**
 * @param {Prompt["command"]} command
 * @param {string} [text]
 */
export function openPrompt(command, text = "") {
  change({
    prompt: { command, text, highlighted: text ? 0 : -1 },
    editorFault: "",
    editorNews: "",
  });
}

export function closePrompt() {
  change({ prompt: null, wantsEditorFocus: true });
}

/** @returns {Answer<Record<"labels" | "tags", [string, string][]>>} */
function knownNames() {
  return wanted("names", "editor/names", { treebank: state.status?.treebank?.version }, posted({}));
}

/**
 * What is typed, and then the known names that start with it, the commonest first. So Enter takes
 * VB even where only VBD is known. Only capitals are put right.
 *
 * @param {Prompt} prompt
 * @returns {Choice[]}
 */
function choicesFor({ command, text }) {
  if (command === "words") return [];
  const typed = text.trim();
  const known = knownNames().value?.[command === "tag" ? "tags" : "labels"] ?? [];
  const fitting = known
    .filter(([name]) => name.toLowerCase().startsWith(typed.toLowerCase()))
    .map(([name, about]) => ({ name, about }));
  /** @param {Choice} choice What is typed in full comes first, even if a longer name is commoner. */
  const rank = ({ name }) => (name === typed ? 0 : name.length === typed.length ? 1 : 2);
  const choices = fitting.sort((one, other) => rank(one) - rank(other)).slice(0, MOST_CHOICES);
  const asTyped = { name: typed, about: NEW };
  if (!typed || choices[0]?.name === typed) return choices;
  return choices[0]?.name.length === typed.length ? [...choices, asTyped] : [asTyped, ...choices];
}

/** @param {string} text */
function setText(text) {
  if (state.prompt)
    change({ prompt: { ...state.prompt, text, highlighted: text.trim() ? 0 : -1 } });
}

/** @param {string} text */
function submit(text) {
  const prompt = state.prompt;
  closePrompt();
  if (!prompt || !text.trim()) return;
  // A slip of the finger must not become a label unnoticed.
  const isNew = choicesFor(prompt).some(({ name, about }) => name === text && about === NEW);
  const news = isNew ? `${text} is a new ${prompt.command === "tag" ? "tag" : "label"}.` : "";
  run({ name: prompt.command, text }, news);
}

/**
 * @param {string} key
 * @param {boolean} isLate Whether it was pressed before the box was there to take it.
 * @returns {unknown} False if the key is left to the box itself.
 */
export function pressInPrompt(key, isLate) {
  const prompt = state.prompt;
  if (!prompt) return false;
  const choices = choicesFor(prompt);
  if (key === "Escape") return closePrompt();
  if (key === "Enter") return submit(choices[prompt.highlighted]?.name ?? prompt.text);
  if ((key === "ArrowDown" || key === "ArrowUp") && choices.length) {
    const before = (prompt.highlighted > 0 ? prompt.highlighted : choices.length) - 1;
    const highlighted = key === "ArrowUp" ? before : (prompt.highlighted + 1) % choices.length;
    return change({ prompt: { ...prompt, highlighted } });
  }
  if (isLate && key === "Backspace") return setText(prompt.text.slice(0, -1));
  if (isLate && key.length === 1) return setText(prompt.text + key);
  return false;
}

export function drawPrompt() {
  knownNames(); // so that they are there when the first key is pressed
  const prompt = state.prompt;
  const now = selected();
  const isOpening = prompt && byId("prompt").hidden;
  byId("prompt").hidden = !prompt;
  byId("tools").hidden = Boolean(prompt);
  if (!prompt || !now) return;

  const { tree, selection } = now;
  const words = `“${textOf(tree, selection)}”`;
  const old = selection.bracket === null ? "" : tree.brackets[selection.bracket].label;
  const questions = {
    label: old ? `Change ${old} to` : `Label for ${words}`,
    wrap: `Label for a new bracket round ${old || words}`,
    tag: `Change the tag of ${words} from ${tree.tags[selection.start]} to`,
    words: "Put a space wherever a word ends",
  };
  showText("prompt-question", questions[prompt.command]);
  showValue(box, prompt.text);

  const choices = choicesFor(prompt);
  const isNew = redraw(byId("choices"), [choices, prompt.highlighted], () =>
    choices.map(({ name, about }, at) =>
      element(
        "li",
        {
          id: `choice-${at}`,
          role: "option",
          ariaSelected: String(at === prompt.highlighted),
          onclick: () => submit(name),
        },
        element("span", { className: "key" }, name),
        element("span", { className: "note" }, ` ${about}`),
      ),
    ),
  );
  box.ariaExpanded = String(choices.length > 0);
  box.setAttribute(
    "aria-activedescendant",
    choices[prompt.highlighted] ? `choice-${prompt.highlighted}` : "",
  );
  if (isOpening) box.focus();
  if (isNew) byId("choices").children[prompt.highlighted]?.scrollIntoView({ block: "nearest" });
}

box.oninput = () => setText(box.value);
byId("prompt-done").onclick = () => pressInPrompt("Enter", false);
byId("prompt-cancel").onclick = closePrompt;
