"""Teaching: one model parses plain text, and another learns from those trees and the gold ones."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from chunkparse.models.recipes import Recipe
from chunkparse.support.errors import InputError, TreebankWarning
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Sentence, Source, Tree

_MOST_FOREIGN = 0.1  # the share of a teacher's tags and labels that the treebank may lack
_COMMON = 0.1  # a common label's share of the phrases
_CHANCE = 10  # so few phrases may be lacking by chance


@dataclass(frozen=True)
class Teacher:
    """A model's `parse_many` and `chunk_many`, and the sentences that it is to label."""

    parse: Callable[[Iterable[Sentence], int], Iterable[Tree]]
    chunk: Callable[[Iterable[Sentence], int], Iterable[Tree]]
    sentences: Iterable[Sentence]

    def trees(self, gold: Sequence[Tree], context: TrainingContext) -> list[Tree]:
        """Model-labelled trees, or chunks if the gold ones are.

        Each sentence is taken once, and without any tags that it came with.
        """
        sentences = [
            *{s.tokens: replace(s, tags=None) for s in self.sentences if s.tokens}.values()
        ]
        if not sentences:
            raise InputError("the unlabelled text has no sentence. Give some, or leave it out.")
        chunked = all(tree.chunked for tree in gold)
        answers = iter((self.chunk if chunked else self.parse)(sentences, context.jobs))
        taught = []
        for _ in context.steps("Teacher", sentences):
            if (tree := next(answers)).fallback:
                continue
            if tree.chunked != chunked:
                raise InputError("the teacher finds only chunks. Give one that learnt from trees.")
            taught.append(_as_training_tree(tree))
        if len(taught) < len(sentences):
            _warn(
                f"the teacher found no whole tree for {len(sentences) - len(taught):,} of "
                f"{len(sentences):,} sentences, which are left out."
            )
        _check_labels(taught, gold)
        _check_phrases(taught, gold)
        return taught


def with_background(recipe: Recipe, count: int) -> Recipe:
    """So many more trees at the start fade out of training, if the engine can do that."""
    settings = recipe.config.settings
    if not hasattr(getattr(settings, "training", None), "background"):
        return recipe
    training = replace(settings.training, background=settings.training.background + count)
    config = replace(recipe.config, settings=replace(settings, training=training))
    return replace(recipe, config=config)


def _as_training_tree(tree: Tree) -> Tree:
    """Without offsets and confidences, which would take more memory than all the rest."""
    spans = tuple(Span(span.label, span.start, span.end) for span in tree.spans)
    source = Source(f"{tree.file} (model-labelled)", tree.line) if tree.file and tree.line else None
    return Tree(tree.tokens, tree.tags, spans, tree.chunked, source=source)


def _labels(trees: Iterable[Tree]) -> Counter[str]:
    return Counter(name for t in trees for name in (*t.tags, *(span.label for span in t.spans)))


def _check_labels(taught: Sequence[Tree], gold: Sequence[Tree]) -> None:
    used = _labels(taught)
    known = _labels(gold)
    foreign = [name for name, _ in used.most_common() if name not in known]
    if (share := sum(used[name] for name in foreign) / max(used.total(), 1)) > _MOST_FOREIGN:
        _warn(
            f"{share:.0%} of the teacher's tags and labels are not in the treebank, such as "
            f"{', '.join(foreign[:5])}. Choose a teacher that was trained on trees of this kind."
        )


def _check_phrases(taught: Sequence[Tree], gold: Sequence[Tree]) -> None:
    """A tree's base chunks lack CoNLL's VP and PP, and would teach that there are none."""
    made, wanted = (Counter(s.label for t in trees for s in t.spans) for trees in (taught, gold))
    shares = {label: count / wanted.total() for label, count in wanted.most_common()}
    lacking = [
        label
        for label, share in shares.items()
        if share > _COMMON and 4 * made[label] + _CHANCE < share * made.total()
    ]
    if lacking:
        _warn(
            f"the teacher hardly ever makes {', '.join(lacking)}, which the treebank often has. "
            "Choose a teacher that was trained on trees of this kind."
        )


def _warn(message: str) -> None:
    warnings.warn(message, TreebankWarning, stacklevel=2)
