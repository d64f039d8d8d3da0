"""Opens what a command was pointed at, and says what was chosen and what was skipped."""

from pathlib import Path
from typing import TYPE_CHECKING

from chunkparse.cli.terminal import progress_bars, tell
from chunkparse.support.text import count

if TYPE_CHECKING:
    from chunkparse.formats.treebanks.reader import ReadReport, Treebank


def choose_model(given: Path | None) -> Path:
    from chunkparse.models.bundled import default_model_path, model_name, model_path

    if given is not None:
        return model_path(given)
    path = default_model_path()
    tell(f"Using the model {model_name(path)}.")
    return path


def load_treebank(
    paths: list[Path] | None,
    sections: str | None,
    encoding: str | None,
    skip_bad: bool,
    dialect: str | None = None,
) -> "Treebank":
    from chunkparse.formats.treebanks.reader import read_treebank

    with progress_bars() as progress:
        trees = read_treebank(
            paths,
            sections,
            encoding=encoding,
            skip_bad=skip_bad,
            progress=progress,
            dialect=dialect,
        )
    tell_read_report(trees.reading)
    tell(
        f"Read {count(len(trees), 'chunked sentence' if trees[0].chunked else 'tree')} from "
        f"{count(len(trees.reading.files), 'file')} in {', '.join(map(str, trees.reading.paths))}."
    )
    return trees


def tell_contents(trees: "Treebank") -> None:
    """The one line of `inspect` that shows most misreadings."""
    tags = {tag for tree in trees for tag in tree.tags}
    labels = {span.label for tree in trees for span in tree.spans}
    tokens = sum(len(tree.tokens) for tree in trees)
    dropped = ", ".join(f"{kind}: {n:,}" for kind, n in (+trees.reading.dropped).most_common())
    tell(
        f"They hold {count(tokens, 'token')}, {count(len(tags), 'tag')} and "
        f"{count(len(labels), 'label')}. {f'Dropped {dropped}. ' * bool(dropped)}"
        "'chunkparse inspect' shows more."
    )


def tell_read_report(reading: "ReadReport", dialects: bool = True) -> None:
    from chunkparse.pipeline.remarks import reading_remarks

    for remark in reading_remarks(reading, dialects):
        tell(remark)
