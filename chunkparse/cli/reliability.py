"""`search --reliability`: parses a treebank's words, and compares the matches on both sides."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, tee
from typing import BinaryIO

from chunkparse.cli.output import unframed
from chunkparse.cli.surveying import SurveyedSource
from chunkparse.cli.terminal import tell
from chunkparse.pipeline.runner import Runner
from chunkparse.reports.reliability import reliability_csv, reliability_json, reliability_text
from chunkparse.search.queries import Query
from chunkparse.search.reliability import ReliabilityStudy
from chunkparse.search.survey import Observations
from chunkparse.support.errors import InputError
from chunkparse.support.text import count
from chunkparse.support.threads import thread_count
from chunkparse.trees.heads import default_head_rules, parse_head_rules
from chunkparse.trees.parse_options import checked_options
from chunkparse.trees.tree import Sentence, Tree, location
from chunkparse.workers.batches import ranked_trees

_FORMATS = {"text": reliability_text, "json": reliability_json, "csv": reliability_csv}


def write_reliability(
    trees: SurveyedSource,
    query: Query,
    runner: Runner,
    function_tags: bool,
    jobs: int,
    form: str,
    stream: BinaryIO,
) -> None:
    """Compare like with like: the gold trees lose what no parse has, and get the model's heads."""
    options = checked_options(function_tags=function_tags, lemmas=query.needs_lemmas)
    runner.abilities.check(options)
    if query.heads is None:
        own = runner.row.recipe.config.files.get("heads")
        rules = parse_head_rules(own.text, own.name) if own else default_head_rules()
        query = replace(query, heads=rules)
    gold_trees, ahead = tee(chain.from_iterable(trees.answers(_as_it_is, plain=True)))
    sentences: Iterator[Sentence] = (Sentence(tree.tokens) for tree in ahead)
    holds_gil = not runner.abilities.releases_gil
    parses = ranked_trees(runner.executor(), sentences, options, thread_count(jobs), holds_gil)
    study = ReliabilityStudy(query)
    gold_tags: set[str] = set()
    parsed_tags = Counter[str]()
    for gold, (parsed,) in zip(gold_trees, parses, strict=True):
        gold_tags.update(gold.tags)
        parsed_tags.update(parsed.tags)
        parsed = replace(parsed, source=gold.source, name=gold.name)
        try:
            study.add(replace(gold, shows_function_tags=function_tags), parsed)
        except InputError as error:  # a pattern's limit
            raise InputError(str(error), *location(gold)[:2]) from None
    if not study.sentences:
        raise InputError("no tree was found to compare with. Give --reliability a treebank.")
    with unframed(stream) as write:
        for line in _FORMATS[form](study):
            write(line)
    tell(f"Compared {count(study.sentences, 'tree')} with the model's parses of their words.")
    if 2 * sum(parsed_tags[tag] for tag in gold_tags) < parsed_tags.total():
        tell(
            "warning: most of the model's tags are not the treebank's, so a pattern that names a "
            "tag cannot find the same in both. Check that -m names a model for this treebank."
        )
    if not any(own.gold for own in study.patterns.values()):
        remedy = "" if function_tags else " For function tags, add --function-tags."
        tell(
            "warning: nothing matches in the gold trees. Like the parses, they are searched "
            f"without empty elements and indices.{remedy}"
        )


def _as_it_is(tree: Tree, seen: Observations) -> Tree:
    return tree
