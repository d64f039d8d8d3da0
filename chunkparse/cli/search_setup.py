"""From the arguments of `search` to its query, its key for counting, and its survey."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from chunkparse.cli.surveying import lemma_supply
from chunkparse.cli.terminal import tell
from chunkparse.formats.io.decoding import read_text
from chunkparse.formats.io.discovery import files_under
from chunkparse.formats.text.file_formats import is_named_as_table
from chunkparse.formats.text.inputs import InputOptions
from chunkparse.formats.treebanks.sniffing import is_treebank
from chunkparse.search.groups import COLUMN_PREFIX, CountKey, NodeKey, UnknownKeyError, count_key
from chunkparse.search.queries import Query
from chunkparse.search.structures import read_pattern_file
from chunkparse.search.survey import Survey, may_be_hindered_by_empty_elements
from chunkparse.support.errors import UsageError, excerpt
from chunkparse.trees.heads import parse_head_rules
from chunkparse.trees.tregex.matcher import compile_pattern

_PATTERNS_FOR_PENN = "These patterns are written for those, so their matches mean little."
_HEADS_FOR_PENN = "The head rules are for those, so a phrase's head may be wrong. Give --heads."


def read_query(
    pattern: str | None, patterns: Path | None, heads: Path | None, every: bool, details: bool
) -> tuple[Query, bool]:
    """Return the query, and whether it says that it is for Penn's labels."""
    for_penn = False
    if patterns:
        file = read_pattern_file(patterns)
        named = file.patterns
        for_penn = file.for_penn
    elif pattern is None:
        raise UsageError("search needs a PATTERN, such as 'NP < PP', or --patterns FILE.toml.")
    else:
        # The command has put a space before a pattern that starts as an option does.
        named = {"": (compile_pattern(pattern[1:] if pattern.startswith(" -") else pattern),)}
    rules = parse_head_rules(read_text(heads), str(heads)) if heads else None
    query = Query(named, every, rules, details)
    if details and not query.names:
        tell("warning: --details describes named nodes, and none is named. Write NP=name for one.")
    return query, for_penn


def counting_key(
    text: str | None, query: Query, reading: InputOptions, files: Sequence[str] | None
) -> tuple[CountKey, InputOptions]:
    """Return the key of `--count-by`, and the options to read with, which keep its column."""
    try:
        return count_key(text, query, reading.keep), reading
    except UnknownKeyError as error:
        # To keep a column of anything but a table would have that read as one.
        if not text or not (reading.is_for_text or _has_table(files)):
            raise UsageError(f"{error} For a column, also give it to --keep.") from None
    column = text.removeprefix(COLUMN_PREFIX)
    tell(f"Taking {excerpt(column)} for a column of a table, as with --keep.")
    reading = replace(reading, keep=(*reading.keep, column))
    return count_key(COLUMN_PREFIX + column, query, reading.keep), reading


def _has_table(files: Sequence[str] | None) -> bool:
    paths = map(Path, files or ())
    found = (file for path in paths for file in (files_under(path) if path.is_dir() else [path]))
    return any(is_named_as_table(file.name) for file in found)


def check_treebanks(
    reading: InputOptions, has_mode: bool, files: Sequence[str] | None
) -> InputOptions:
    """Return the options that read only trees, as `--reliability` must."""
    says_trees = reading.dialect or reading.mode == "trees"
    says_text = reading.is_for_text or (has_mode and reading.mode != "trees")
    # A pipe can be read only once, so what it holds shows later.
    paths = [path for path in map(Path, files or ()) if path.is_file() or path.is_dir()]
    if says_text or not (says_trees or all(is_treebank(path, reading.encoding) for path in paths)):
        raise UsageError("--reliability compares parses with gold trees. Give it a treebank.")
    return replace(reading, mode="trees")


def survey_for(
    query: Query,
    key: CountKey,
    model: Path | None,
    for_penn: bool,
    empty_elements: bool | None,
    reliability: bool,
) -> Survey:
    """Return what must be done to each tree for this search, and what to watch for."""
    counted = key.property if isinstance(key, NodeKey) else None
    requires_lemmas = query.needs_lemmas or counted == "lemma"
    has_details = query.details and bool(query.names)
    lemmas = lemma_supply(model, requires_lemmas) if requires_lemmas or has_details else None
    uses_heads = query.heads is None and (has_details or counted in ("head", "tag", "lemma"))
    # With --every, the number of matches is not that of the nodes, which is what is compared.
    compares = empty_elements is None and not (query.every or reliability)
    return Survey(
        lemmas=lemmas,
        drops_empty_elements=empty_elements is False and not reliability,
        for_penn=_PATTERNS_FOR_PENN if for_penn else _HEADS_FOR_PENN if uses_heads else "",
        for_penn_in_treebanks=not for_penn,
        compared=query if compares and may_be_hindered_by_empty_elements(query) else None,
    )
