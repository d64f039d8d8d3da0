// Moving the selection, which is some words of a tree, and perhaps one of the brackets round them.

/** @import { DraftTree, Selection } from "../types.js" */

/**
 * @param {number} tree
 * @param {number} anchor The word at which the selection began.
 * @param {number} [last] The word at its other end.
 * @returns {Selection}
 */
export function ofWords(tree, anchor, last = anchor) {
  const start = Math.min(anchor, last);
  return { tree, start, end: Math.max(anchor, last) + 1, bracket: null, growsLeft: last < anchor };
}

/**
 * @param {number} at The tree's position in the draft.
 * @param {DraftTree} tree
 * @param {number} index
 * @returns {Selection}
 */
export function ofBracket(at, tree, index) {
  const { start, end } = tree.brackets[index];
  return { tree: at, start, end, bracket: index };
}

/**
 * Go to the smallest bracket that holds the selection.
 *
 * @param {DraftTree} tree
 * @param {Selection} selection
 */
export function up(tree, selection) {
  const above = tree.brackets.slice(0, selection.bracket ?? undefined);
  const index = above.findLastIndex(
    ({ start, end }) => start <= selection.start && selection.end <= end,
  );
  return index < 0 ? selection : ofBracket(selection.tree, tree, index);
}

/**
 * Go to a bracket's first child, or to the first of several words.
 *
 * @param {DraftTree} tree
 * @param {Selection} selection
 */
export function down(tree, selection) {
  const next = selection.bracket === null ? -1 : selection.bracket + 1;
  const isChild = tree.brackets[next]?.start === selection.start;
  return isChild ? ofBracket(selection.tree, tree, next) : ofWords(selection.tree, selection.start);
}

/**
 * Go from a word to the next word, and from a bracket to the largest phrase beside it.
 *
 * @param {DraftTree[]} trees
 * @param {Selection} selection
 * @param {1 | -1} side
 */
export function sideways(trees, selection, side) {
  const tree = trees[selection.tree];
  const word = side > 0 ? selection.end : selection.start - 1;
  if (word < 0 || word >= tree.tokens.length) {
    const other = selection.tree + side;
    if (!trees[other]) return selection;
    return ofWords(other, side > 0 ? 0 : trees[other].tokens.length - 1);
  }
  const index = selection.bracket === null ? -1 : phraseBeside(tree, selection, side);
  return index < 0 ? ofWords(selection.tree, word) : ofBracket(selection.tree, tree, index);
}

/**
 * @param {DraftTree} tree
 * @param {Selection} selection
 * @param {1 | -1} side
 */
function phraseBeside(tree, selection, side) {
  return tree.brackets.findIndex(({ start, end }) => {
    return side > 0 ? start === selection.end : end === selection.start;
  });
}

/**
 * Move the selection's free end by a word. A bracket takes in the whole phrase beside it.
 *
 * @param {DraftTree} tree
 * @param {Selection} selection
 * @param {1 | -1} side
 */
export function stretched(tree, selection, side) {
  if (selection.bracket !== null) return widened(tree, selection, side);
  const first = selection.start;
  const last = selection.end - 1;
  const free = (selection.growsLeft ? first : last) + side;
  if (free < 0 || free >= tree.tokens.length) return selection;
  return ofWords(selection.tree, selection.growsLeft ? last : first, free);
}

/**
 * Add the next word on one side or, to a bracket, the phrase beside it.
 *
 * @param {DraftTree} tree
 * @param {Selection} selection
 * @param {1 | -1} side
 */
export function widened(tree, selection, side) {
  const beside =
    selection.bracket === null ? undefined : tree.brackets[phraseBeside(tree, selection, side)];
  if (side > 0) {
    const end = Math.min(beside?.end ?? selection.end + 1, tree.tokens.length);
    return ofWords(selection.tree, selection.start, end - 1);
  }
  return ofWords(
    selection.tree,
    selection.end - 1,
    Math.max(beside?.start ?? selection.start - 1, 0),
  );
}

/**
 * The selected words, with a mark wherever the text had a space between them.
 *
 * @param {DraftTree} tree
 * @param {{ start: number, end: number }} stretch
 */
export function textOf(tree, { start, end }, space = " ") {
  const words = tree.tokens.slice(start, end);
  return words.map((word, at) => (at && tree.spaces[start + at] ? space : "") + word).join("");
}
