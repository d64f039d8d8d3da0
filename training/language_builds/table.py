"""Reads `languages.toml`, and gives each language's trees as its model learns them."""

import json
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from chunkparse import Tree, read_treebank

TABLE = Path(__file__).with_name("languages.toml")


@dataclass(frozen=True)
class Language:
    """One table of `languages.toml`, which explains the fields."""

    name: str
    code: str
    terms: str
    credit: str
    train: str
    dev: str
    settings: Mapping[str, Any]
    tags: Sequence[Sequence[str]] = ()

    def card(self) -> str:
        """Return the TOML file that stands beside the model, which `chunkparse models` reads."""
        facts = {"language": self.code, "terms": self.terms, "credit": self.credit}
        # A string in JSON is one in TOML too.
        lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in facts.items()]
        return "\n".join([*lines, ""])

    def coarse_tag(self, tag: str) -> str:
        """Return the tag that the model has for one of the treebank's."""
        for pattern, replacement in self.tags:
            found = re.match(pattern, tag)
            if found:
                return found.expand(replacement)
        return tag

    def trees(self, path: Path) -> list[Tree]:
        """Return the trees of a part of this language's treebank, with coarse tags."""
        coarse_tag = cache(self.coarse_tag)
        # GreynirCorpus has a malformed tree, which its makers have not mended.
        trees = read_treebank(path, skip_bad=True)
        return [replace(tree, tags=tuple(map(coarse_tag, tree.tags))) for tree in trees]


def read_languages() -> dict[str, Language]:
    """Return each language by the name of its model."""
    tables = tomllib.loads(TABLE.read_text("utf-8"))
    common = tables.pop("common")
    return {
        name: Language(name, **{**table, "settings": common | table["settings"]})
        for name, table in tables.items()
    }
