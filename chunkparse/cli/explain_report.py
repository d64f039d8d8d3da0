"""`explain --report`: the page that is written beside the printed explanations."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from chunkparse.pipeline.reader import SentenceReader
from chunkparse.support.errors import UsageError
from chunkparse.support.files import atomic_write, check_writable
from chunkparse.trees.explanation import Explanation


@contextmanager
def explanation_page(
    report: Path | None, reader: SentenceReader, output: Path | None, model: Path
) -> Iterator[Callable[[Explanation], Explanation]]:
    """A function that adds an explanation to the page, if one is wanted, and gives it back."""
    if report is None:
        yield lambda explanation: explanation
        return
    from chunkparse.reports.tree_page.document import tree_page
    from chunkparse.reports.tree_page.sentences import sentence_heading, sentence_section

    if output and output.resolve() == report.resolve():
        raise UsageError(f"--output and --report both name {report}. Give each its own file.")
    check_writable(report, [*reader.inputs(), model])
    numbers, has_quoted = count(1), False

    def add(explanation: Explanation) -> Explanation:
        nonlocal has_quoted
        has_quoted |= any(
            "similar" in r.facts or "neighbours" in r.facts for r in explanation.reasons
        )
        heading = sentence_heading(explanation.tree, next(numbers))
        write(sentence_section(explanation.tree, heading, reasons=explanation.reasons))
        return explanation

    def closing_note() -> str:
        return (
            "Examples are quoted from a treebank, so its licence applies to this page." * has_quoted
        )

    with (
        atomic_write(report) as stream,
        tree_page(
            stream, f"Why each bracket is there, in {reader.title}", closing_note=closing_note
        ) as write,
    ):
        yield add
