"""Step 1, as far as jieba does it: cutting text into words, and a tag for each word."""

import threading
import warnings
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import pairwise

import regex

from chunkparse.engines.nvn.segmenter import DictionarySegmenter
from chunkparse.support.libraries import LibraryError
from chunkparse.support.platforms import install_command

# jieba takes these apart character by character: 1,250, café, an emoji with its modifiers.
_WHOLE = regex.compile(
    r"""(?V1)
      (?<![\d.])\d{1,3}(?>(?:,\d{3})+)(?!\d)(?:\.\d++)?
    | [[\p{L}\p{Nd}]--\p{Han}] [[\p{L}\p{M}\p{Nd}]--\p{Han}]++
    | (?=.[\p{M}\p{Emoji_Modifier}\p{Regional_Indicator}\u200d])(?=\S)\X
    | …{2,} | —{2,}
    """,
    regex.VERBOSE,
)
# In guessing at new words jieba glues function words to their neighbours: 军在, 并将.
_GLUED = regex.compile(
    r"([也都则并亦已又还就将被在是的了及与或而但其该之我你他她它为])\p{Han}+"
    r"|(\p{Han}+)[的了是在为及与和也都则并将被于时后要]"
)
_BLANK = regex.compile(r"[\s\u200b\ufeff\x00-\x1f]+")
_NUMBER = regex.compile(r"\p{N}[\p{N}.,．]*[%％]?")
_HAN = regex.compile(r"\p{Han}")
_COMMON = 1000
"""The count in jieba's dictionary from which half of a collocation is a word of its own."""
_RARE = 50
"""The count under which an entry of the dictionary is no established word."""
_ACTIONS = "看吃喝打写买卖洗做听唱穿踢读"
"""Verbs that seldom begin a compound noun, as others do: 加速度, 干细胞."""
_PERSONS = "我你他她它"
_UNSEEN = -20.0
"""The log probability of a character that a state of jieba's tagger has never emitted."""
_OPEN_TAGS = ("n", "nr", "nrt", "ns", "nt", "nz", "m", "t", "v", "a", "d", "r")
_LOADING = threading.Lock()


def require_jieba() -> None:
    if find_spec("jieba") is None:
        raise LibraryError(
            f"the recipe nvn needs jieba, which is missing. Run: {install_command('zh')}"
        )


class Jieba:
    """A copy of jieba's dictionary of our own, so that a program's changes to it alter no parse.

    A tag depends on the word alone. Raw text and its tokens thus get the same tree, and jieba's
    joint search for words and tags, which is many times slower than its segmenter, is not needed.
    """

    def __init__(self) -> None:
        require_jieba()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # its old escapes and its use of pkg_resources
            import jieba
            from jieba import posseg

        with jieba.Tokenizer().get_dict_file() as file:
            fields = file.read().decode().split()
        words, counts = fields[0::3], list(map(int, fields[1::3]))
        self._tags = dict(zip(words, fields[2::3], strict=True))
        self._segmenter = DictionarySegmenter(dict(zip(words, counts, strict=True)), sum(counts))
        self._start, self._next, self._emit = posseg.start_P, posseg.trans_P, posseg.emit_P
        self._guess = lru_cache(maxsize=1 << 16)(self._likeliest_tag)

    def places(self, text: str) -> list[tuple[int, int]]:
        """Where each word starts and ends. White space is in no word."""
        inside = {at for found in _WHOLE.finditer(text) for at in range(*found.span())[1:]}
        places: list[tuple[int, int]] = []
        end = 0
        for word in self._segmenter.cut(text):
            start, end = end, end + len(word)
            if start in inside and places and places[-1][1] == start:
                places[-1] = (places[-1][0], end)
            elif seams := self._seams(word):
                places += pairwise([start, *(start + seam for seam in seams), end])
            elif not _BLANK.fullmatch(word):
                places.append((start, end))
        return places

    def _seams(self, word: str) -> tuple[int, ...]:
        """Where a word of jieba's is really several. Its collocations hide verbs: 非常重视."""
        if len(word) < 2:
            return ()
        tag = self._tags.get(word)
        if tag is None and (found := _GLUED.fullmatch(word)):
            return (found.end(found.lastindex),)
        if (
            len(word) == 4
            and tag in ("l", "i")
            and min(map(self._count, (word[:2], word[2:]))) >= _COMMON
        ):
            return (2,)
        first, rest = word[0], word[1:]
        if self._tags.get(rest) == "a":  # 很难 and 太贵, but not 太古
            return (1,) if first == "很" or (first == "太" and self._count(word) < _RARE) else ()
        if len(word) == 3 and first in _PERSONS and word[2] in _PERSONS:  # 我爱你
            return (1, 2) if self._tags.get(word[1]) == "v" else ()
        if len(word) == 3 and first in _ACTIONS and self._tags.get(rest) in ("n", "m"):  # 看电视
            return (1,) if self._count(rest) >= _COMMON // 2 else ()
        return ()

    def _count(self, word: str) -> int:
        return self._segmenter.counts.get(word, 0)

    def tag(self, word: str) -> str:
        return self._tags.get(word) or self._guess(word)

    def _likeliest_tag(self, word: str) -> str:
        if _NUMBER.fullmatch(word):
            return "m"
        if not _HAN.search(word):
            return "eng" if any(map(str.isalnum, word)) else "x"
        if len(word) == 1:
            return "n"
        return max(_OPEN_TAGS, key=lambda tag: self._log_probability(word, tag))

    def _log_probability(self, word: str, tag: str) -> float:
        """That of the one path through jieba's hidden Markov model that keeps the word whole."""
        total, following = 0.0, self._start
        for place, character in zip("B" + "M" * (len(word) - 2) + "E", word, strict=True):
            state = (place, tag)
            total += following.get(state, _UNSEEN) + self._emit[state].get(character, _UNSEEN)
            following = self._next[state]
        return total


_shared = cache(Jieba)


def dictionary() -> Jieba:
    """The dictionary that all models share. It is read on first use."""
    with _LOADING:
        return _shared()
