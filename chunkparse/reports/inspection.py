"""What `chunkparse inspect` tells of a treebank, as JSON values and as text."""

from collections import Counter
from collections.abc import Iterator, Mapping
from statistics import fmean
from textwrap import fill
from typing import Any

from chunkparse.formats.treebanks.reader import Treebank
from chunkparse.scoring.parameters import COLLINS
from chunkparse.scoring.punctuation import other_punctuation
from chunkparse.support.text import visible
from chunkparse.trees.head_induction import induce_heads
from chunkparse.trees.heads import (
    DEFAULT_RULES,
    HeadRule,
    default_head_rules,
    default_head_text,
    parse_head_rules,
)
from chunkparse.trees.span import levels

_EXAMPLE_LENGTH = 10
_LISTED, _LISTED_RULES, _LISTED_HEADS = 50, 20, 6
_MARGIN, _WIDTH = 15, 100


def inspect_treebank(trees: Treebank) -> dict[str, Any]:
    """The object that `chunkparse inspect --json` prints."""
    reading = trees.reading
    tags = Counter(tag for tree in trees for tag in tree.tags)
    labels = Counter(span.label for tree in trees for span in tree.spans)
    functions = Counter(tag for tree in trees for span in tree.spans for tag in span.function_tags)
    lengths = [len(tree.tokens) for tree in trees]
    depths = [max(levels(tree.spans), default=-1) + 1 for tree in trees]
    example = min(trees, key=lambda tree: abs(len(tree.tokens) - _EXAMPLE_LENGTH))
    chunked = example.chunked
    punctuation = set() if chunked else (COLLINS.deleted & set(tags)) | other_punctuation(trees)
    return {
        "dialect": reading.dialects.most_common(1)[0][0],
        "dialects": dict(reading.dialects.most_common()),
        "files": len(reading.files),
        "trees": len(trees),
        "tokens": sum(lengths),
        "types": len({token for tree in trees for token in tree.tokens}),
        "phrases": labels.total(),
        "length": {"mean": fmean(lengths), "max": max(lengths)},
        "depth": {"mean": fmean(depths), "max": max(depths)},
        "tags": dict(tags.most_common()),
        "labels": dict(labels.most_common()),
        "function_tags": dict(functions.most_common()),
        "punctuation": sorted(punctuation),
        "dropped": dict((+reading.dropped).most_common()),
        "skipped": {
            "files": len(reading.stray_files) + len(reading.copies),
            "wordless_trees": reading.wordless_trees,
            "malformed_trees": len(reading.bad_trees),
        },
        "head_rules": _head_rules(trees, labels),
        "example": {
            "source": str(example.source),
            "name": example.name,
            "tokens": list(example.tokens),
            "tree": str(example),
        },
    }


def _head_rules(trees: Treebank, labels: Counter[str]) -> dict[str, Any]:
    """The rules that `train` would use if it were given none."""
    induced = induce_heads(trees, default_head_rules(), default_head_text())
    rules = parse_head_rules(induced.text, "induced") if induced else default_head_rules()
    return {
        "name": "induced" if induced else DEFAULT_RULES,
        "induced": induced.labels if induced else [],
        "rules": {label: _searches(rules.rule(label)) for label, _ in labels.most_common()},
        "text": induced.text if induced else default_head_text(),
    }


def _searches(rule: HeadRule) -> list[str]:
    """Each look for a head in turn, and last the side that decides if all fail."""
    sides = ("leftmost", "rightmost")
    looks = [f"{sides[s.from_right]} {'|'.join(sorted(s.labels))}" for s in rule.searches]
    return [*looks, f"{sides[rule.from_right]} child"]


def inspection_text(facts: Mapping[str, Any]) -> str:
    rows = (
        fill(
            visible(value),
            _WIDTH,
            initial_indent=visible(name).ljust(_MARGIN - 1) + " ",
            subsequent_indent=" " * _MARGIN,
            break_long_words=False,
            break_on_hyphens=False,
        ).replace("\u00a0", " ")
        for name, value in _rows(facts)
    )
    example = facts["example"]
    named = f", named {example['name']}" if example["name"] else ""
    lines = [f"A tree as read, from {example['source']}{named}:", example["tree"]]
    return "\n".join([*rows, "", *map(visible, lines)])


def _rows(facts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    length, depth, heads = facts["length"], facts["depth"], facts["head_rules"]
    yield "Dialect", ", ".join(facts["dialects"])
    for name in ("files", "trees", "tokens", "types", "phrases"):
        yield name.capitalize(), f"{facts[name]:,}"
    yield "Length", f"{length['mean']:.1f} tokens on average, {length['max']:,} at most"
    yield "Depth", f"{depth['mean']:.1f} phrases on average, {depth['max']:,} at most"
    for name in ("tags", "labels", "function_tags"):
        yield name.replace("_", " ").capitalize(), _counted(facts[name])
    yield "Punctuation", " ".join(facts["punctuation"]) or "none"
    for name in ("dropped", "skipped"):
        kinds = (f"{kind.replace('_', ' ')}: {n:,}" for kind, n in facts[name].items() if n)
        yield name.capitalize(), "; ".join(kinds) or "nothing"
    induced = (
        f"induced from the trees for {len(heads['induced']):,} of {len(heads['rules']):,} labels"
    )
    yield "Head rules", induced if heads["induced"] else "Collins's"
    for label, looks in list(heads["rules"].items())[:_LISTED_RULES]:
        yield (
            f"  {label}",
            ", ".join(looks[:_LISTED_HEADS]) + ", ..." * (len(looks) > _LISTED_HEADS),
        )


def _counted(counts: Mapping[str, int]) -> str:
    """The commonest names. A no-break space keeps each on one line with its count."""
    listed = [f"{name}\u00a0{count:,}" for name, count in list(counts.items())[:_LISTED]]
    more = "  ..." * (len(counts) > _LISTED)
    return f"{len(counts):,} in all:  {'  '.join(listed)}{more}" if counts else "none"
