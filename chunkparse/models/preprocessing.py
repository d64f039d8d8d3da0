"""Fits a treebank and a recipe to each other before any engine sees them, and says how."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from chunkparse.models.recipes import Recipe
from chunkparse.support.errors import InputError, TreebankWarning, excerpt
from chunkparse.support.files import TextFile
from chunkparse.support.limits import MAX_STACKED, MAX_TAGS, MAX_TOKENS
from chunkparse.trees.head_induction import induce_heads
from chunkparse.trees.heads import DEFAULT_RULES, default_head_rules, default_head_text
from chunkparse.trees.tree import Tree

INDUCED = "induced"

_NAMED = 8


def within_limits(trees: Sequence[Tree]) -> list[Tree]:
    """The trees that are not too long or too tall to train on."""
    kept: list[Tree] = []
    past: list[Tree] = []
    for tree in trees:
        (kept if _fits(tree) else past).append(tree)
    if past:
        first = f", the first at {past[0].source}" if past[0].source else ""
        _warn(
            f"left out {len(past):,} of {len(trees):,} trees{first}: a tree may have "
            f"{MAX_TOKENS:,} tokens, and {MAX_STACKED} brackets round the same tokens."
        )
    return kept


def _fits(tree: Tree) -> bool:
    if len(tree.tokens) > MAX_TOKENS or len(tree.spans) <= MAX_STACKED:
        return len(tree.tokens) <= MAX_TOKENS
    return max(Counter((span.start, span.end) for span in tree.spans).values()) <= MAX_STACKED


def check_tag_set(recipe: Recipe, trees: Sequence[Tree]) -> None:
    """Refuse, before any training, more tags than the recipe's tagger can learn."""
    tags = Counter(tag for tree in trees for tag in tree.tags)
    if len(tags) > MAX_TAGS and getattr(recipe.config.settings, "uses_tagger", True):
        rarest = ", ".join(excerpt(tag) for tag, _ in tags.most_common()[-3:])
        raise InputError(
            f"the trees have {len(tags):,} different part-of-speech tags, such as {rarest}, and "
            f"the limit is {MAX_TAGS:,}. Check that each leaf is (TAG word), and cut lemmas or "
            "the rarer morphological features from the tags."
        )


def with_induced_heads(recipe: Recipe, trees: Sequence[Tree]) -> Recipe:
    """The recipe, with induced head rules if the user chose none and the default ones fail."""
    settings = recipe.config.settings
    files = recipe.config.files
    if "heads" in recipe.overridden or getattr(settings, "heads", None) not in ("", DEFAULT_RULES):
        return recipe
    induced = induce_heads(trees, default_head_rules(), default_head_text())
    if induced is None:
        return recipe
    labels = ", ".join(induced.labels[:_NAMED]) + ", ..." * (len(induced.labels) > _NAMED)
    _warn(
        f"the English head rules do not cover this treebank, so heads were induced from the data "
        f"for {labels}. To give your own, use --set heads=FILE."
    )
    config = replace(
        recipe.config,
        settings=replace(settings, heads=INDUCED),
        files={**files, "heads": TextFile(INDUCED, induced.text)},
    )
    return replace(recipe, config=config)


def _warn(message: str) -> None:
    warnings.warn(message, TreebankWarning, stacklevel=5)  # the call to `chunkparse.train`
