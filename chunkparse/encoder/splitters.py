"""The two ways to cut one word into an encoder's pieces."""

import json
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Protocol

import numpy as np
import regex

from chunkparse.support.libraries import LibraryError, library_advice
from chunkparse.support.state import State, StateReader

SPECIAL_PIECES = ("[CLS]", "[SEP]", "[UNK]")
SPACELESS = "spaceless"
"""The key by which a saved tokeniser, or a difference, says that its language has no spaces."""
SPACELESS_START = regex.compile(
    r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
    r"\u3001-\u303F\u30FB\u30FC\uFF01-\uFF65]"
)
"""The scripts that are written without spaces, with their full-width marks and digits."""

_PUNCTUATION = r"\p{P}!-/:-@\[-`{-~"
_CHINESE = r"\u3400-\u4DBF\u4E00-\u9FFF\uF900-\uFAFF\U00020000-\U0002FA1F"
_INVISIBLE = regex.compile(r"[^\P{C}\t\n\r]|\uFFFD")
_ACCENT = regex.compile(r"\p{Mn}")


class Splitter(Protocol):
    """Gives the codes of a word's pieces. A code is a row in the encoder's table `words`."""

    size: int
    """One more than the largest code."""
    start: int
    """The code of the piece that opens every window, which BERT calls [CLS]."""
    end: int
    """The code of the piece that closes every window, which BERT calls [SEP]."""
    unknown: int
    """The code for whatever the encoder cannot spell."""

    def split(self, word: str) -> list[int]:
        """The codes of the word's pieces. Every word gets at least one."""
        ...

    def state(self) -> State: ...


def load_splitter(reader: StateReader) -> Splitter:
    if not reader.has("tokenizer"):
        return VocabularySplitter.load(reader)
    try:
        description = reader.array("tokenizer", np.uint8, (None,)).tobytes().decode()
        return TokenizerSplitter(description, reader.has(SPACELESS))
    except _RefusedByLibrary as error:
        if not _is_json_object(description):
            raise reader.refusal(f"tokenizer: {error}") from None
        # The file's checksums were right, so the library is the likelier cause.
        from tokenizers import __version__

        advice = library_advice() or (
            "Run: pip install --upgrade tokenizers. If that is the newest, install the version "
            "with which the model was made."
        )
        cause = f"the library tokenizers {__version__} cannot read this model's word pieces"
        raise LibraryError(f"{cause} ({error.__cause__}). {advice}") from None
    except ValueError as error:
        raise reader.refusal(f"tokenizer: {error}") from None


def _is_json_object(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except (ValueError, RecursionError):
        return False


class _RefusedByLibrary(ValueError):
    """What `tokenizers` raised is its cause."""


class TokenizerSplitter:
    """The encoder's own `tokenizer.json`, run by the library `tokenizers`.

    It raises ValueError for a description that is of no use.

    SentencePiece marks the start of each word that follows a space. In Japanese none does, so that
    mark would double the pieces, and would make text unlike any that the encoder has learnt from.
    With `is_spaceless`, a word in such a script gets none.
    """

    def __init__(self, description: str, is_spaceless: bool = False) -> None:
        from tokenizers import Tokenizer, models

        self._description = description
        with _as_value_error():
            self._tokenizer = tokenizer = Tokenizer.from_str(description)
            tokenizer.no_padding()
            tokenizer.no_truncation()
            tokenizer.encode_special_tokens = True  # a user's "<s>" or "[SEP]" is only text
            if getattr(tokenizer.model, "dropout", None):
                tokenizer.model.dropout = None  # it would cut a word differently each time
            frame = tokenizer.encode("").ids
            self.size = max(tokenizer.get_vocab().values()) + 1
        self._is_spaceless = is_spaceless and isinstance(tokenizer.model, models.Unigram)
        unknown = [c for c in map(tokenizer.token_to_id, ("[UNK]", "<unk>")) if c is not None]
        # A BERT's description may leave it to `transformers` to add its two special pieces.
        frame = frame or [tokenizer.token_to_id(name) for name in SPECIAL_PIECES[:2]]
        if len(frame) != 2 or None in frame or max(frame) >= self.size or not unknown:
            raise ValueError("this tokeniser lacks a piece for a text's start, end or unknown word")
        (self.start, self.end) = frame
        self.unknown = unknown[0]

    def split(self, word: str) -> list[int]:
        """RoBERTa's pieces tell a word's start by the space before it. The others ignore one."""
        word = word.encode("utf-8", "replace").decode()
        try:
            with _as_value_error():
                codes = self._codes(word)
        except ValueError:  # a tokeniser with no unknown piece of its own fails on what it lacks
            codes = []
        # A unigram vocabulary has the special pieces among its ordinary ones.
        return [code for code in codes if code not in (self.start, self.end)] or [self.unknown]

    def _codes(self, word: str) -> list[int]:
        tokenizer = self._tokenizer
        if self._is_spaceless and SPACELESS_START.match(word):
            # The model is asked directly, since it is the step before that adds the mark.
            normal = tokenizer.normalizer.normalize_str(word) if tokenizer.normalizer else word
            return [piece.id for piece in tokenizer.model.tokenize(normal)]
        return tokenizer.encode(f" {word}", add_special_tokens=False).ids

    def spaceless(self) -> "TokenizerSplitter":
        return TokenizerSplitter(self._description, is_spaceless=True)

    def state(self) -> State:
        state: State = {"tokenizer": np.frombuffer(self._description.encode(), np.uint8)}
        if self._is_spaceless:
            state[SPACELESS] = True
        return state


@contextmanager
def _as_value_error() -> Iterator[None]:
    """`tokenizers` raises a bare Exception, or a BaseException where its Rust code gives up."""
    try:
        yield
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise _RefusedByLibrary(f"this describes no tokeniser ({error})") from error


class VocabularySplitter:
    """BERT's WordPiece algorithm, for a folder with only `vocab.txt` and for models of format 1.

    >>> splitter = VocabularySplitter([*SPECIAL_PIECES, "un", "##tie", "##d", "-"], True, True)
    >>> [splitter.vocabulary[code] for code in splitter.split("Untied-up")]
    ['un', '##tie', '##d', '-', '[UNK]']
    """

    def __init__(
        self,
        vocabulary: Sequence[str],
        lower_case: bool,
        strip_accents: bool,
        join_chinese: bool = False,
    ) -> None:
        self.vocabulary = list(vocabulary)
        self.size = len(vocabulary)
        self.lower_case = lower_case
        self.strip_accents = strip_accents
        self.join_chinese = join_chinese  # most BERTs take each Chinese character for a word
        alone = _PUNCTUATION if join_chinese else _PUNCTUATION + _CHINESE
        self._parts = regex.compile(rf"[{alone}]|[^{alone}\s]+").findall
        self._codes = {piece: code for code, piece in enumerate(vocabulary)}
        self.start, self.end, self.unknown = (self._codes[name] for name in SPECIAL_PIECES)

    def split(self, word: str) -> list[int]:
        """Take the longest piece that fits, again and again."""
        word = _INVISIBLE.sub("", word.lower() if self.lower_case else word)
        word = without_accents(word) if self.strip_accents else word
        return [*chain.from_iterable(map(self._split_part, self._parts(word)))] or [self.unknown]

    def _split_part(self, part: str) -> list[int]:
        found = []
        start = 0
        while start < len(part):
            for end in range(len(part), start, -1):
                if (code := self._codes.get("##" * (start > 0) + part[start:end])) is not None:
                    break
            else:
                return [self.unknown]
            found.append(code)
            start = end
        return found

    def state(self) -> State:
        flags = ("lower_case", "strip_accents", "join_chinese")
        return {"vocabulary": self.vocabulary, **{flag: getattr(self, flag) for flag in flags}}

    @classmethod
    def load(cls, reader: StateReader) -> "VocabularySplitter":
        vocabulary = reader.strings("vocabulary")
        reader.require(set(SPECIAL_PIECES) <= set(vocabulary), "vocabulary lacks a special piece")
        lower_case, strip_accents = (reader.value(n, bool) for n in ("lower_case", "strip_accents"))
        joins = reader.has("join_chinese") and reader.value("join_chinese", bool)
        return cls(vocabulary, lower_case, strip_accents, joins)


def without_accents(word: str) -> str:
    return _ACCENT.sub("", unicodedata.normalize("NFD", word))
