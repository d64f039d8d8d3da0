"""What `evaluate` scores against: a treebank, the roles in CoNLL-U files, or running text."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias, TypeVar
from warnings import catch_warnings

from chunkparse.cli.loading import load_treebank
from chunkparse.cli.terminal import show, show_scores, tell
from chunkparse.engines.protocol import FindsRoles
from chunkparse.formats.io.decoding import read_text
from chunkparse.formats.treebanks.conllu import (
    Dependencies,
    conllu_files,
    read_conllu,
    read_written,
)
from chunkparse.formats.treebanks.reader import ReadReport
from chunkparse.models.model import Model, row_of
from chunkparse.pipeline.remarks import skipped_remark
from chunkparse.reports.outputs import ReportFiles
from chunkparse.reports.role_tables import role_table, roles_csv
from chunkparse.reports.text_tables import text_csv, text_table
from chunkparse.scoring.comparison import Comparison
from chunkparse.scoring.evaluation import Evaluation, evaluate
from chunkparse.scoring.function_tags import has_function_tags
from chunkparse.scoring.parameters import Parameters, read_parameters
from chunkparse.scoring.role_scores import evaluate_roles
from chunkparse.scoring.running_text import GoldText, evaluate_text
from chunkparse.scoring.scores import Row
from chunkparse.support.errors import InputError, UsageError, UsageWarning
from chunkparse.support.files import write_text
from chunkparse.support.text import count
from chunkparse.support.threads import Progress
from chunkparse.trees.tree import Tree

_Sentence = TypeVar("_Sentence")
_Analyse: TypeAlias = Callable[[Sequence[Any]], Iterable[Tree]]


@dataclass(frozen=True)
class GoldTrees:
    trees: Sequence[Tree]
    reading: ReadReport
    gold_tags: bool
    function_tags: bool
    parameters: Parameters | None
    notes: Sequence[str]

    @property
    def files(self) -> Sequence[Path | str]:
        return [*self.reading.paths, *self.reading.files]

    @property
    def chunked(self) -> bool:
        return self.trees[0].chunked

    def check(self, name: str, model: Model) -> None:
        """Every engine gives trees and chunks."""

    def evaluate(
        self, name: str, model: Model, analyse: _Analyse, progress: Progress
    ) -> Evaluation:
        functions = model.add_function_tags if self.function_tags or model.function_tagger else None
        return evaluate(
            name, analyse, self.trees, self.gold_tags, progress, self.parameters, functions
        )

    def report(
        self, runs: Sequence[Evaluation], outputs: ReportFiles, notes: Sequence[str]
    ) -> tuple[Sequence[Row], Callable[[], None]]:
        comparison = Comparison(runs)
        source = ", ".join(str(Path(*path.parts[-2:])) for path in self.reading.paths)
        outputs.write(comparison, source, [*self.notes, *notes])
        return comparison.results, partial(show_scores, comparison)


@dataclass(frozen=True)
class _GoldRoles:
    sentences: Sequence[Dependencies]
    gold_tags: bool
    files: Sequence[Path]
    chunked: bool = False

    def check(self, name: str, model: Model) -> None:
        if not isinstance(model.engine, FindsRoles):
            raise UsageError(
                f"{name} finds no subjects, predicates and objects, which are what a CoNLL-U file "
                "scores. Give it a treebank, or use a model of the recipe nvn. To score tokens "
                "and sentences, add --raw."
            )

    def evaluate(self, name: str, model: Model, analyse: _Analyse, progress: Progress) -> Row:
        # The file says what a sentence is, even where our splitter would find two.
        with catch_warnings(action="ignore", category=UsageWarning):
            return evaluate_roles(name, analyse, self.sentences, self.gold_tags, progress)

    def report(
        self, runs: Sequence[Row], outputs: ReportFiles, notes: Sequence[str]
    ) -> tuple[Sequence[Row], Callable[[], None]]:
        if outputs.csv:
            write_text(outputs.csv, roles_csv(runs))
        return runs, partial(show, [role_table(runs)])


@dataclass(frozen=True)
class _GoldRunningText:
    text: GoldText
    files: Sequence[Path | str]
    parameters: Parameters | None = None

    @property
    def chunked(self) -> bool:
        return bool(self.text.trees) and self.text.trees[0].chunked

    def check(self, name: str, model: Model) -> None:
        """Every model finds tokens and sentences."""

    def evaluate(self, name: str, model: Model, analyse: _Analyse, progress: Progress) -> Row:
        segmenter = row_of(model).segmenter
        return evaluate_text(name, segmenter, analyse, self.text, self.parameters, progress)

    def report(
        self, runs: Sequence[Row], outputs: ReportFiles, notes: Sequence[str]
    ) -> tuple[Sequence[Row], Callable[[], None]]:
        if outputs.csv:
            write_text(outputs.csv, text_csv(runs))
        return runs, partial(show, [text_table(runs)])


GoldData: TypeAlias = GoldTrees | _GoldRoles | _GoldRunningText
"""A test set, which knows how a model is scored on it and how the scores are shown."""


def load_gold(
    paths: list[Path] | None,
    *,
    raw: bool,
    sections: str | None,
    gold_tags: bool | None,
    function_tags: bool,
    params: Path | None,
    report: Path | None,
    dialect: str | None,
    encoding: str | None,
    skip_bad: bool,
) -> GoldData:
    """The test set at the paths. The other arguments are `evaluate`'s options."""
    if raw:
        by_token = {"--gold-tags": gold_tags, "--function-tags": function_tags, "--report": report}
        for name, is_given in by_token.items():
            if is_given:
                raise UsageError(f"{name} needs the gold tokens. Leave out {name} or --raw.")
    if not dialect and (conllu := _find_conllu(paths or (), encoding)):
        given = {"--sections": sections, "--params": params, "--report": report}
        for name, value in (given | {"--function-tags": function_tags}).items():
            if value:
                raise UsageError(f"{name} is for treebanks. Leave it out with CoNLL-U files.")
        if raw:
            written = load_conllu(conllu, encoding, skip_bad, read_written)
            return _GoldRunningText(GoldText.of_conllu(written), conllu)
        sentences = load_conllu(conllu, encoding, skip_bad, read_conllu)
        return _GoldRoles(sentences, bool(gold_tags), conllu)
    parameters = read_parameters(params)
    trees = load_treebank(paths, sections, encoding, skip_bad, dialect)
    if raw:
        files: list[Path | str] = [*trees.reading.paths, *trees.reading.files]
        return _GoldRunningText(GoldText.of_trees(trees), files, parameters)
    if function_tags and not has_function_tags(trees):
        raise InputError("these trees have no function tag to score. Leave out --function-tags.")
    tags = trees[0].chunked if gold_tags is None else gold_tags
    notes = [
        *([f"Sections {sections}."] if sections else []),
        "Gold part-of-speech tags were given." if tags else "No part-of-speech tags were given.",
        *([f"Scored with {params.name}."] if params else []),
    ]
    return GoldTrees(trees, trees.reading, tags, function_tags, parameters, notes)


def _find_conllu(paths: Sequence[Path], encoding: str | None) -> list[Path]:
    """The CoNLL-U files at the paths, or none if the paths are a treebank's."""
    found = {path: conllu_files(path, encoding) for path in paths}
    if any(found.values()) and (other := next((p for p in paths if not found[p]), None)):
        if not other.exists():
            raise InputError("there is no such file or folder. Check the path.", other)
        raise UsageError(f"{other} is not CoNLL-U, but another PATH is. Evaluate each kind alone.")
    return [file for files in found.values() for file in files]


def load_conllu(
    files: Sequence[Path],
    encoding: str | None,
    skip_bad: bool,
    read: Callable[[str, str], Iterable[_Sentence | InputError]],
) -> list[_Sentence]:
    sentences = []
    skipped = 0
    for file in files:
        for sentence in read(read_text(file, encoding), str(file)):
            if not isinstance(sentence, InputError):
                sentences.append(sentence)
            elif skip_bad:
                skipped += 1
                tell(skipped_remark(sentence))
            else:
                raise sentence
    if skipped:
        tell(f"Skipped {count(skipped, 'malformed sentence')}.")
    if not sentences:
        raise InputError("there is no sentence to score here. Check the path.", files[0])
    tell(f"Read {count(len(sentences), 'sentence')} from {count(len(files), 'CoNLL-U file')}.")
    return sentences
