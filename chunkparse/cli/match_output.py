"""What `search` prints. Each tree's part is made where the tree is read, in any process."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import BinaryIO, NamedTuple

from chunkparse.cli.output import Framing, unframed
from chunkparse.cli.surveying import SurveyedSource
from chunkparse.cli.terminal import tell
from chunkparse.reports import matches
from chunkparse.reports.csv_rows import csv_with_speakers
from chunkparse.reports.matches import Found
from chunkparse.search.groups import CountKey, SentenceKey, Tally, rate_text, tally_tree
from chunkparse.search.queries import Query
from chunkparse.search.sampling import Sample
from chunkparse.search.survey import Observations, Survey
from chunkparse.support.text import count, visible
from chunkparse.trees.metadata import SPEAKER
from chunkparse.trees.tree import Tree


def write_counts(
    trees: SurveyedSource, query: Query, key: CountKey, per: int | None, stream: BinaryIO
) -> None:
    """Print each count, and then any rate, pattern's name and group that it has."""
    total = Tally()
    counting = partial(_counted, trees.survey, query, key, per is not None)
    for tally in chain.from_iterable(trees.answers(counting, join=_added_up)):
        total.add(tally)
    with unframed(stream) as write:
        for row in total.rows(query, key, trees.source.files):
            columns = [str(row.matches)]
            if per is not None:
                columns.append(rate_text(row.matches, row.words, per))
            if query.is_named:
                columns.append(row.pattern)
            if key != SentenceKey():
                columns.append(row.group)
            write("\t".join(map(visible, columns)) + "\n")
    if key == SentenceKey("column", SPEAKER) and list(total.words) == [""]:
        tell(NO_SPEAKER)


NO_SPEAKER = (
    "warning: no speaker was found. For an interview, add --file-format interview; for a table "
    "with a column of that name, --keep speaker."
)


def _counted(
    survey: Survey, query: Query, key: CountKey, counts_words: bool, tree: Tree, seen: Observations
) -> Tally:
    tally = tally_tree(query, key, counts_words, tree)
    survey.compare(tree, tally.totals(query), seen)
    return tally


def _added_up(tallies: list[Tally]) -> list[Tally]:
    total = Tally()
    for each in tallies:
        total.add(each)
    return [total]


class Drawing(NamedTuple):
    """How many matches of each pattern to draw at random, and with which seed."""

    size: int
    seed: int


class _Written(NamedTuple):
    """The matches of one tree, as they are to be printed."""

    matches: int
    texts: list[tuple[str, str]]
    """For a sample, each match's pattern and text. Otherwise there is one text for all."""
    has_speaker: bool


def write_matches(
    trees: SurveyedSource,
    query: Query,
    form: str,
    located: bool,
    drawing: Drawing | None,
    stream: BinaryIO,
) -> None:
    source = trees.source
    writers: dict[str, Callable[[Found], str]] = {
        "trees": partial(matches.subtree_lines, located=located),
        "text": matches.concordance_lines,
        "json": partial(matches.json_lines, query=query),
        "csv": partial(matches.csv_lines, query=query),
        "html": _section,
    }
    framing: Framing = unframed
    if form == "html":
        from chunkparse.reports.tree_page.document import tree_page

        shown = ", ".join(query.patterns) or query.patterns[""][0].text
        framing = partial(tree_page, title=f"Matches in {source.title}", pattern=shown)
    writing = partial(_written, trees.survey, query, writers[form], drawing is not None)
    found = 0
    matching_trees = 0

    def counted(batch: Iterable[_Written]) -> Iterator[_Written]:
        nonlocal found, matching_trees
        for written in batch:
            found += written.matches
            matching_trees += 1
            yield written

    batches: Iterable[Iterable[_Written]] = map(counted, trees.answers(writing, stream.isatty()))
    with framing(stream) as write, ExitStack() as opened:
        if form == "csv":
            columns = matches.csv_columns(query, source.kept)
            add = opened.enter_context(csv_with_speakers(write, columns, source.may_mix))
        if drawing:
            drawn = _sampled(chain.from_iterable(batches), query, drawing)
            batches = [drawn]
        for batch in batches:
            for written in batch:
                ((_, text),) = written.texts
                if form == "csv":
                    add(text, written.has_speaker)
                else:
                    write(text)
            stream.flush()
    noun = "match" if found == 1 else "matches"
    tell(f"{found:,} {noun}, in {matching_trees:,} of {count(source.trees, 'tree')}.")
    if drawing:
        tell(f"Drew {len(drawn):,} of them, with the seed {drawing.seed}.")


def _sampled(written: Iterable[_Written], query: Query, drawing: Drawing) -> list[_Written]:
    """Return single matches, drawn for each pattern apart, in the order of the input."""
    # Each pattern has its own lots, so that its sample does not depend on the other patterns.
    samples: dict[str, Sample[tuple[int, _Written]]] = {
        name: Sample(drawing.size, f"{drawing.seed} {name}") for name in query.patterns
    }
    singles = (_Written(1, [text], each.has_speaker) for each in written for text in each.texts)
    for number, single in enumerate(singles):
        ((name, _),) = single.texts
        samples[name].offer((number, single))
    drawn = sorted(chain.from_iterable(sample.items() for sample in samples.values()))
    return [single for _, single in drawn]


def _written(
    survey: Survey,
    query: Query,
    write: Callable[[Found], str],
    one_by_one: bool,
    tree: Tree,
    seen: Observations,
) -> _Written | None:
    found = query.matches(tree)
    counts = [len(found.get(name, ())) for name in query.patterns]
    survey.compare(tree, counts, seen)
    if not found:
        return None
    if one_by_one:
        texts = [(name, write({name: [match]})) for name, own in found.items() for match in own]
    else:
        texts = [("", write(found))]
    return _Written(sum(counts), texts, matches.has_speaker(tree))


def _section(found: Found) -> str:
    from chunkparse.reports.tree_page.sentences import sentence_heading, sentence_section

    every = list(chain.from_iterable(found.values()))
    heading = ": ".join(filter(None, [sentence_heading(every[0].tree), ", ".join(found)]))
    return sentence_section(every[0].tree, heading, every)
