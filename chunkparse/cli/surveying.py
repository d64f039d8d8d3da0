"""What `search` and `measure` share round their work on each tree: lemmas, and remarks."""

import uuid
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from chunkparse.cli.terminal import tell
from chunkparse.pipeline.tree_source import TreeSource
from chunkparse.search.lemma_supply import LemmaSupply
from chunkparse.search.survey import Observations, Survey
from chunkparse.trees.tree import Tree

if TYPE_CHECKING:
    from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser

_Answer = TypeVar("_Answer")


def lemma_supply(model: Path | None, required: bool) -> LemmaSupply:
    """Return the lemmas of the model that `-m` names, or of the default one."""
    from chunkparse.models.bundled import default_model_path, model_name, model_path

    path = default_model_path() if model is None else model_path(model)
    return LemmaSupply(partial(_lemmatiser, path, uuid.uuid4().hex), model_name(path), required)


def _lemmatiser(path: Path, run: str) -> "Lemmatiser | None":
    from chunkparse.models.lemmatiser_file import lemmatiser_of_run

    return lemmatiser_of_run(path, run)


class _Surveyed(NamedTuple, Generic[_Answer]):
    answers: list[_Answer]
    seen: Observations


class SurveyedSource:
    """A source of trees, each of which a survey readies. It says what was noticed at the end."""

    def __init__(self, source: TreeSource, survey: Survey) -> None:
        self.source = source
        self.survey = survey
        self.seen = Observations()
        if survey.lemmas:  # so a model is of use even for a treebank
            source.expects_text = False

    def answers(
        self,
        work: Callable[[Tree, Observations], _Answer | None],
        busy: bool = False,
        plain: bool = False,
        join: Callable[[list[_Answer]], list[_Answer]] = list,
    ) -> Iterator[Iterator[_Answer]]:
        """As `TreeSource.answers`, but `work` may also note what it observes."""
        surveyed = partial(_surveyed, self.survey, work)
        for batch in self.source.answers(surveyed, busy, plain, partial(_joined, join)):
            yield self._unpacked(batch)
        for remark in self.survey.remarks(self.seen):
            tell(remark)

    def _unpacked(self, batch: Iterator[_Surveyed[_Answer]]) -> Iterator[_Answer]:
        for answers, seen in batch:
            self.seen.add(seen)
            yield from answers


def _surveyed(
    survey: Survey, work: Callable[[Tree, Observations], _Answer | None], tree: Tree
) -> _Surveyed[_Answer] | None:
    seen = Observations()
    answer = work(survey.prepared(tree, seen), seen)
    if answer is None:
        return _Surveyed([], seen) if seen else None
    return _Surveyed([answer], seen)


def _joined(
    join: Callable[[list[_Answer]], list[_Answer]], batch: list[_Surveyed[_Answer]]
) -> list[_Surveyed[_Answer]]:
    seen = Observations()
    for each in batch:
        seen.add(each.seen)
    return [_Surveyed(join([answer for each in batch for answer in each.answers]), seen)]
