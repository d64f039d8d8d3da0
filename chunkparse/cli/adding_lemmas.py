"""`chunkparse train --lemmas-for`: gives a model that is built already a lemmatiser."""

from collections.abc import Sequence
from pathlib import Path

from chunkparse.cli.loading import load_treebank
from chunkparse.cli.terminal import plain_warnings, tell
from chunkparse.formats.treebanks.conllu import conllu_files, read_lemmatised
from chunkparse.models.bundled import is_model_name, model_path
from chunkparse.models.model import Model, load
from chunkparse.support.errors import UsageError
from chunkparse.support.files import check_writable
from chunkparse.trees.tree import Tree


def lemma_source(
    paths: Sequence[Path],
    sections: str | None,
    encoding: str | None,
    skip_bad: bool,
    dialect: str | None,
) -> Model | list[Tree]:
    """Return the model that the paths name, or else their sentences."""
    if not paths:
        raise UsageError("--lemmas-for needs a PATH: a treebank, CoNLL-U, or a model with lemmas.")
    first = paths[0]
    # A treebank's folder may well be called "french", so what exists comes before a model's name.
    names_model = first.suffix == ".model" or (not first.exists() and is_model_name(str(first)))
    if len(paths) == 1 and names_model:
        return load(first)
    sentences: list[Tree] = []
    treebanks = []
    for path in paths:
        files = conllu_files(path, encoding)
        sentences += [tree for file in files for tree in read_lemmatised(file, encoding)]
        if not files:
            treebanks.append(path)
    if treebanks:
        sentences += load_treebank(treebanks, sections, encoding, skip_bad, dialect)
    return sentences


def add_lemmatiser(model: Path, source: Model | list[Tree], output: Path, jobs: int) -> None:
    """Write the model with its new lemmatiser. The output may be the model's own file."""
    if isinstance(source, list):
        check_writable(output, {tree.source.file for tree in source if tree.source})
    with plain_warnings():
        load(model_path(model)).with_lemmatiser(source, jobs).save(output)
    tell(f"Gave {model} a lemmatiser: {output}")
