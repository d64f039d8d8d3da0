"""jieba's segmentation, from its tables but free of its global state.

Every `jieba.Tokenizer` obeys one shared set of words to split, which `del_word` and `suggest_freq`
add to. So this calls the two searches that `cut` is made of, and not `cut` itself.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby

_BLOCK = re.compile(r"([\u4e00-\u9fd5a-zA-Z0-9+#&._%-]+)|\r\n|.", re.DOTALL)
_RUN = re.compile(r"([\u4e00-\u9fd5]+)|[a-zA-Z0-9]+(?:\.\d+)?%?|[+#&._%-]+")


class DictionarySegmenter:
    def __init__(self, counts: Mapping[str, int], total: int) -> None:
        import jieba
        from jieba import finalseg

        # Left to itself jieba would log each step, and keep this table in a shared temporary file.
        self.counts = {word[:end]: 0 for word in counts for end in range(1, len(word))}
        self.counts.update(counts)
        self.tokenizer = jieba.Tokenizer()
        self.tokenizer.FREQ, self.tokenizer.total = self.counts, total
        self.tokenizer.initialized = True
        self._viterbi = finalseg.viterbi
        self._tables = finalseg.start_P, finalseg.trans_P, finalseg.emit_P

    def cut(self, text: str) -> Iterator[str]:
        """The pieces of the text, white space included, as an untouched `jieba.cut` gives them."""
        for block in _BLOCK.finditer(text):
            if not block[1]:
                yield block[0]
                continue
            for single, group in groupby(self._likeliest_words(block[0]), lambda w: len(w) == 1):
                words = list(group)
                if single and len(words) > 1 and not self.counts.get(run := "".join(words)):
                    yield from self._new_words(run)
                else:
                    yield from words

    def _likeliest_words(self, block: str) -> Iterator[str]:
        route: dict[int, tuple[float, int]] = {}
        self.tokenizer.calc(block, self.tokenizer.get_DAG(block), route)
        end = 0
        while end < len(block):
            start, end = end, route[end][1] + 1
            yield block[start:end]

    def _new_words(self, characters: str) -> Iterator[str]:
        """The words that the hidden Markov model finds where the dictionary has none."""
        for run in _RUN.finditer(characters):
            start = 0
            if run[1]:
                _, states = self._viterbi(run[0], "BMES", *self._tables)
                for end, state in enumerate(states, 1):
                    if state in "ES":
                        yield run[0][start:end]
                        start = end
            else:
                yield run[0]
