"""Finds a word's lemma in a memory: by looking it up, or else by analogy."""

import re
from collections.abc import Mapping
from functools import cached_property

from chunkparse.annotators.lemmas.changes import NO_EDIT, Change, folded, shared_letters
from chunkparse.annotators.lemmas.memory import TagMemory, WordList, WordMemory
from chunkparse.annotators.lemmas.neighbours import SimilarWords

# A candidate that is a known lemma has its share of the votes multiplied by one of these. A word
# list counts most, since it is nearly complete: what it lacks is seldom a lemma.
_LISTED = 10_000.0
_SEEN_WITH_THIS_TAG = 300.0
_SEEN_WITH_ANOTHER_TAG = 30.0

_LEAST_AGREEMENT = 0.9
"""Two tags are akin if this share of the words that have both have the same lemma with both."""
_MOST_CHANGED = 0.03
"""A tag is uninflected if no larger share of its words change. Those few teach nothing."""

_NUMBER = re.compile(r"\d+(?:[.,]\d+)+")
# How a treebank may spell the lemma of a number: as it is, or with no marks between thousands.
_NUMBER_SPELLINGS: list[Mapping[int, str]] = [{}, {ord(","): ""}, {ord("."): "", ord(","): "."}]

_NO_WORDS = TagMemory({}, {}, keeps_capitals=True, by_next_word={})
_NO_LIST = WordList((), ())


class _Dictionary:
    """A word list, indexed."""

    def __init__(self, words: WordList) -> None:
        self.words = words

    @cached_property
    def spellings(self) -> dict[str, str]:
        """Each lemma under its lower case. Capitals sort first, so "china" replaces "China"."""
        ordered = sorted(self.words.lemmas)
        return dict(zip(map(str.lower, ordered), ordered, strict=True))

    @cached_property
    def taken_endings(self) -> set[tuple[str, str]]:
        """Each lemma that has an irregular form, with the last two letters of that form."""
        return {(lemma, form[-2:]) for form, lemma in self.words.irregular.items()}


class Recall:
    """A memory, with the indexes that all its tags share. Each is built on first use."""

    def __init__(self, memory: WordMemory) -> None:
        self.memory = memory
        self._dictionaries = [_Dictionary(words) for words in memory.word_lists]

    def for_tag(self, tag: str) -> "TagRecall":
        listing = (each for each in self._dictionaries if tag in each.words.tags)
        return TagRecall(self, tag, next(listing, _Dictionary(_NO_LIST)))

    @cached_property
    def lemmas_by_tag(self) -> dict[str, dict[str, str]]:
        """For each tag, the lemma of each stored word."""
        return {
            tag: {word: change.apply(word) for word, change in words.regular.items()}
            | dict(words.irregular)
            for tag, words in self.memory.tags.items()
        }

    @cached_property
    def all_lemmas(self) -> dict[bool, set[str]]:
        """The lemmas of the tags that keep their capitals, and those of the other tags."""
        found: dict[bool, set[str]] = {False: set(), True: set()}
        for tag, lemmas in self.lemmas_by_tag.items():
            found[self.memory.tags[tag].keeps_capitals].update(lemmas.values())
        return found


class TagRecall:
    """The lemmas of the words that have one tag."""

    def __init__(self, whole: Recall, tag: str, dictionary: _Dictionary) -> None:
        self._whole = whole
        self._words = whole.memory.tags.get(tag, _NO_WORDS)
        self._stored = whole.lemmas_by_tag.get(tag, {})
        self._seen_lemmas = set(self._stored.values())
        self._dictionary = dictionary
        self._is_listed_as_inflected = tag in dictionary.words.inflected_tags

    def lemma(self, word: str) -> str:
        if word in self._words.spellings:
            return self._words.spellings[word]
        key = folded(word)
        lemma = self._stored.get(key) or self._listed_lemma(key) or self._guessed_lemma(key)
        return self._with_capitals(lemma, word, key)

    def _listed_lemma(self, key: str) -> str | None:
        """Look for an irregular form. With a plain tag, "gave" is one but "found" is not."""
        lemma = self._dictionary.words.irregular.get(key)
        if lemma and (self._is_listed_as_inflected or key not in self._dictionary.spellings):
            return lemma
        return None

    def _guessed_lemma(self, key: str) -> str:
        if _NUMBER.fullmatch(key):
            return key.translate(self._number_spelling)
        if not self._inflects:
            return key
        return self._with_kindred_tags.get(key) or self._by_analogy(key)

    @cached_property
    def _inflects(self) -> bool:
        changed = sum(word != lemma for word, lemma in self._stored.items())
        return changed > _MOST_CHANGED * len(self._stored)

    @cached_property
    def _number_spelling(self) -> Mapping[int, str]:
        numbers = [pair for pair in self._stored.items() if _NUMBER.fullmatch(pair[0])]

        def fit(spelling: Mapping[int, str]) -> int:
            return sum(number.translate(spelling) == lemma for number, lemma in numbers)

        return max(_NUMBER_SPELLINGS, key=fit)

    @cached_property
    def _with_kindred_tags(self) -> Mapping[str, str]:
        """The lemmas of the words of akin tags, as the past tense is akin to the participle."""
        ranked = []
        for tag, others in self._whole.lemmas_by_tag.items():
            shared = self._stored.keys() & others.keys()
            agreeing = sum(self._stored[word] == others[word] for word in shared)
            # The one that is added keeps a few words that agree by chance from making two akin.
            agreement = agreeing / (len(shared) + 1)
            if agreement >= _LEAST_AGREEMENT and others is not self._stored:
                ranked.append((agreement, tag))
        found: dict[str, str] = {}
        for _, tag in sorted(ranked):  # the most akin comes last, and overrules the others
            found |= self._whole.lemmas_by_tag[tag]
        return found

    def _by_analogy(self, key: str) -> str:
        """Return the best of the lemmas that the edits of the word's neighbours make of it."""
        endings = self._by_ending.vote(key[::-1])
        beginnings = self._by_beginning.vote(key) if self._by_beginning else {NO_EDIT: 1.0}
        best_lemma = key
        best_score = 0.0
        for ending, ending_share in endings.items():
            if ending_share * _LISTED <= best_score:  # neither this nor any later one can win
                break
            for beginning, beginning_share in beginnings.items():
                stem_length = len(key) - len(beginning.cut) - len(ending.cut)
                if stem_length < 1:
                    continue
                lemma = Change(beginning, ending).apply(key)
                familiarity = self._familiarity(lemma, key)
                if stem_length == 1 and familiarity == 1:  # too little to build a new lemma on
                    continue
                score = ending_share * beginning_share * familiarity
                if score > best_score:
                    best_lemma = lemma
                    best_score = score
        return best_lemma

    def _familiarity(self, lemma: str, key: str) -> float:
        if lemma in self._dictionary.spellings:
            # "hoped" is hardly a form of "hop", which is listed with "hopped".
            has_other_form = (lemma, key[-2:]) in self._dictionary.taken_endings
            return _SEEN_WITH_THIS_TAG if has_other_form and lemma != key else _LISTED
        if lemma in self._seen_lemmas:
            return _SEEN_WITH_THIS_TAG
        if lemma in self._whole.all_lemmas[self._words.keeps_capitals]:
            return _SEEN_WITH_ANOTHER_TAG
        return 1.0

    @cached_property
    def _by_ending(self) -> SimilarWords:
        changes = self._words.regular
        return SimilarWords((word[::-1], change.ending) for word, change in changes.items())

    @cached_property
    def _by_beginning(self) -> SimilarWords | None:
        """None if no stored word changes its beginning, which is so for most tags."""
        changes = self._words.regular
        if all(change.beginning == NO_EDIT for change in changes.values()):
            return None
        # The letters that a word's ending replaces say nothing of its beginning.
        return SimilarWords(
            (word.removesuffix(change.ending.cut), change.beginning)
            for word, change in changes.items()
        )

    def _with_capitals(self, lemma: str, word: str, key: str) -> str:
        """Give a folded lemma the capitals of its dictionary entry, or those of its word."""
        if not self._words.keeps_capitals:
            if lemma in self._dictionary.spellings:
                return self._dictionary.spellings[lemma]
            # A first capital may only start the sentence. Later ones belong to an unknown word.
            if lemma in self._seen_lemmas or word[1:] == word[1:].lower():
                return lemma
        if lemma == key:
            return word
        shared = shared_letters(lemma, key) if len(key) == len(word) else 0
        if shared == 0 and word[:1].isupper():
            return lemma[:1].upper() + lemma[1:]
        return word[:shared] + lemma[shared:]
