"""Tells the language of a treebank, and whether a text is plainly not in a model's language.

The script settles most of it. Within one script, the language is the one that has the most of the
text's words among its function words.
"""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from chunkparse.segmenting.function_words import LANGUAGES, KnownLanguage
from chunkparse.segmenting.word_list import word_kind
from chunkparse.trees.tree import Sentence, Tree

SAMPLE_TOKENS = 600
"""A text is judged by so many of its first tokens, which is more than an epigraph has."""

_TREEBANK_TOKENS = 20_000
_SCRIPTS = {"CJK": "Han", "IDEOGRAPHIC": "Han", "HIRAGANA": "Kana", "KATAKANA": "Kana"}
# Function words make up about 40% of running text, and 20% where a language has few.
_PLENTY = 0.12
_FEWEST_TO_JUDGE = 40
"""So many words with no function word of the model's language are enough to tell."""
_ALL_WORDS = frozenset[str]().union(*(language.words for language in LANGUAGES.values()))


class TreebankLanguage(NamedTuple):
    code: str | None
    """None if it is none that is listed, or the treebank is too small to tell."""
    is_foreign: bool
    """Whether it is plainly not English."""


class _WordSample:
    """The words among some tokens, in lower case."""

    def __init__(self, tokens: Iterable[str]) -> None:
        self.words: Counter[str] = Counter()
        self.uncapitalised: Counter[str] = Counter()
        for token, count in Counter(tokens).items():
            if not token[:1].isalpha():
                continue
            # The English rules leave l'eau whole, and its article is what tells.
            head, apostrophe, _ = token.lower().replace("’", "'").partition("'")
            self.words[head + apostrophe] += count
            if token.islower() and token.isalpha():
                self.uncapitalised[token] += count
        self.scripts: Counter[str] = Counter()
        for word, count in self.words.items():
            for script, size in _scripts_of(word):
                self.scripts[script] += size * count
        # Japanese has Han characters too, but never without kana for long.
        if 10 * self.scripts["Kana"] > self.scripts["Han"]:
            self.scripts["Kana"] += self.scripts.pop("Han", 0)
        self.script = max(self.scripts, key=self.scripts.__getitem__, default="")

    def hits(self, words: Set[str]) -> int:
        return sum(map(self.words.__getitem__, self.words.keys() & words))

    def likeliest(self) -> str | None:
        """Return the code of the language that it seems to be, or None if nothing points to one."""
        codes = [code for code, language in LANGUAGES.items() if language.script == self.script]
        if len(codes) == 1 and not LANGUAGES[codes[0]].words:
            return codes[0]
        best = max(codes, key=lambda code: self.hits(LANGUAGES[code].words), default=None)
        if best is None:
            return None
        found = self.words.keys() & LANGUAGES[best].words
        is_sure = len(found) > 1 and self.hits(found) >= _PLENTY * self.words.total()
        return best if is_sure else None

    def english_share(self) -> float:
        """Return the share of the uncapitalised words that are English. Names tell nothing."""
        known = sum(count for word, count in self.uncapitalised.items() if word_kind(word))
        return known / max(self.uncapitalised.total(), 1)


def _scripts_of(word: str) -> Iterator[tuple[str, int]]:
    """Yield the scripts of a word's letters, each with a weight that is about its share of text."""
    if word.isascii():
        yield "Latin", len(word)
        return
    for letter in filter(str.isalpha, unicodedata.normalize("NFKC", word)):
        name = unicodedata.name(letter, "").replace("-", " ").partition(" ")[0]
        script = _SCRIPTS.get(name, name.title())
        yield script, 3 if script in ("Han", "Kana", "Hangul") else 1


def language_of(trees: Sequence[Tree]) -> TreebankLanguage:
    """Return the language of a treebank, from sentences all over it."""
    step = sum(len(tree.tokens) for tree in trees) // _TREEBANK_TOKENS + 1
    sample = _WordSample(token for tree in trees[::step] for token in tree.tokens)
    code = sample.likeliest()
    if sample.script not in ("Latin", ""):
        return TreebankLanguage(code, True)
    share = sample.english_share()
    if share >= 0.8 or (code == "en" and share >= 0.6):
        return TreebankLanguage("en", False)
    if code not in (None, "en"):
        return TreebankLanguage(code, True)
    return TreebankLanguage(None, share < 0.6 and len(sample.uncapitalised) >= 20)


def language_warning(
    tokens: Sequence[str], code: str | None, models: Mapping[str, str]
) -> str | None:
    """Return what to say if the tokens are plainly not in the language of a model.

    `code` is that language, and `models` has the name of a model for each of some others.

    >>> tokens = "Der Hund schläft , weil er müde ist und es regnet .".split()
    >>> language_warning(tokens, "en", {"de": "german"})
    "the model is for English, but this text seems to be German. Use the model 'german'."
    """
    own = LANGUAGES.get(code or "")
    if own is None or _is_plainly(own, tokens):
        return None
    sample = _WordSample(tokens)
    likeliest = sample.likeliest()
    if likeliest == code or not _is_foreign(sample, code or "", likeliest):
        return None
    start = f"the model is for {own.name}, but this text"
    if likeliest and likeliest in models:
        remedy = f"Use the model {models[likeliest]!r}."
    else:
        remedy = "Train a model on a treebank of its language."
    if likeliest:
        return f"{start} seems to be {LANGUAGES[likeliest].name}. {remedy}"
    return f"{start} seems to be in another language. {remedy}"


def _is_plainly(language: KnownLanguage, tokens: Sequence[str]) -> bool:
    """Return True for nearly every text in a language, at the cost of a lookup for each token."""
    if sum(map(language.words.__contains__, tokens)) > 0.3 * len(tokens):
        return True
    # One sentence in the Latin script is only ever judged by the function words of other languages.
    text = " ".join(tokens)
    if len(tokens) < _FEWEST_TO_JUDGE and language.script == "Latin" and text.isascii():
        foreign = _ALL_WORDS.intersection(text.lower().split()) - language.words
        return len(foreign) < 3 - text.count("'")
    return False


def _is_foreign(sample: _WordSample, code: str, likeliest: str | None) -> bool:
    own = LANGUAGES[code]
    if sample.script != own.script:
        # A Japanese heading may well have only Han characters, and any text a foreign word.
        least = 90 if own.script == "Kana" and sample.script == "Han" else 20
        size = sample.scripts[sample.script]
        return size >= least and size >= 4 * sample.scripts[own.script]
    if code == "en" and sample.english_share() >= 0.7:
        return False
    if likeliest:
        # Only the words that the two languages do not share can tell them apart.
        other = LANGUAGES[likeliest].words
        theirs = sample.words.keys() & other - own.words
        return len(theirs) >= 3 and sample.hits(theirs) >= 4 * sample.hits(own.words - other)
    running_words = sample.uncapitalised.total()
    if (
        running_words < _FEWEST_TO_JUDGE
        or not own.words
        or 20 * sample.hits(own.words) > running_words
    ):
        return False
    return code != "en" or sample.english_share() < 0.3


class LanguageWatch:
    """Gathers the first tokens of each text, and gives one warning if a text is foreign.

    Attributes:
        code: The model's language, or None if that is not known.
    """

    def __init__(self, models: Mapping[str, str]) -> None:
        """`models` has the name of a model for each of some languages."""
        self.code: str | None = None
        self._models = models
        self._file = ""
        self._tokens: list[str] = []
        self._is_judged = False
        self._has_warned = False

    def hear(self, tokens: Sequence[str], file: str = "") -> str | None:
        """Take the next sentence of a file, and return the warning if it is due now."""
        warning = None
        if file != self._file:
            warning = self.close()
            self._file = file
        if not self._is_judged:
            self._tokens += tokens
            if len(self._tokens) >= SAMPLE_TOKENS:
                return warning or self._judge()
        return warning

    def close(self) -> str | None:
        """Return the warning if it is due now that a text has ended."""
        warning = None if self._is_judged else self._judge()
        self._is_judged = self._has_warned
        return warning

    def _judge(self) -> str | None:
        warning = (
            None if self._has_warned else language_warning(self._tokens, self.code, self._models)
        )
        self._tokens = []
        self._is_judged = True
        self._has_warned |= warning is not None
        return warning and (f"{self._file}: {warning}" if self._file else warning)


def watched(
    sentences: Iterator[Sentence],
    code: str | None,
    models: Mapping[str, str],
    warn: Callable[[str], None],
) -> Iterator[Sentence]:
    """Yield the sentences, and call `warn` once if they are plainly not in a model's language."""
    tokens: list[str] = []
    for sentence in sentences:
        tokens += sentence.tokens
        yield sentence
        if len(tokens) >= SAMPLE_TOKENS:
            break
    if warning := language_warning(tokens, code, models):
        warn(warning)
    yield from sentences
