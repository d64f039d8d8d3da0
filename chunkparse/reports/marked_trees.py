"""A gold tree and a predicted one in one drawing, with the mistakes marked."""

from chunkparse.drawing.svg import Mark, pair_svg
from chunkparse.scoring.mistakes import mistakes
from chunkparse.scoring.parseval import SentenceScore
from chunkparse.trees.tree import NO_LABEL, Tree

_MISSED, _WRONG = ("missed", "#1558b0"), ("wrong", "#c4271b")


def marked_pair(gold: Tree, predicted: Tree, score: SentenceScore) -> str:
    """SVG of both trees, in which missed brackets, wrong brackets and wrong tags stand out."""
    missed, wrong = {}, {}
    for kind, right, given in mistakes(score):
        if right:
            reason = f"Predicted as {given.label}" if given else "Not predicted"
            missed[right.span] = Mark(*_MISSED, reason)
        if given:
            reason = "Crosses a gold bracket" if kind == "crossing" else "Not in the gold tree"
            wrong[given.span] = Mark(*_WRONG, f"Should be {right.label}" if right else reason)
    if len(gold.tokens) == len(predicted.tokens):
        for position, (tag, given_tag) in enumerate(zip(gold.tags, predicted.tags, strict=True)):
            if tag not in (given_tag, NO_LABEL):
                wrong[~position] = Mark("mistagged", _WRONG[1], f"The gold tag is {tag}")
    return pair_svg(gold, predicted, missed, wrong)
