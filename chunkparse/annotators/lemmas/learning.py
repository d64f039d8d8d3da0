"""Makes a lemmatiser of the lemmas in a treebank."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from chunkparse.annotators.lemmas.changes import Change, change_between, folded
from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.annotators.lemmas.memory import TagMemory, WordList, WordMemory, pack
from chunkparse.annotators.lemmas.recall import Recall
from chunkparse.trees.tree import Tree

# Addresses teach nothing, and a model should not pass them on. A line end parts stored words.
_NOT_STORED = re.compile(r"\w@\w|://|^www\.|\n")
# What treebanks and taggers write for a lemma that they do not know.
_NO_LEMMA = frozenset({"_", "--", "<unknown>", "<UNKNOWN>"})
_LEAST_IN_CONTEXT = 2
"""How often a word must have an unusual lemma before the same word, for that to be stored."""

_Counts = Counter[tuple[str, str]]
"""How often each word has each lemma."""


def learn_lemmatiser(
    trees: Sequence[Tree], word_lists: Sequence[WordList] = ()
) -> Lemmatiser | None:
    """Return a lemmatiser for the trees' tags, or None if they have no lemmas.

    `word_lists` are a dictionary's lemmas and irregular forms. The trees overrule them.

    >>> seen = Tree(("colonies", "cats"), ("NNS", "NNS"), lemmas=("colony", "cat"))
    >>> learn_lemmatiser([seen]).lemmas(["Ponies", "goats"], ["NNS", "NNS"])
    ('pony', 'goat')
    """
    counts = _counts_by_tag(trees)
    if not counts:
        return None
    in_context = _lemmas_by_next_word(trees, counts)
    tags = {tag: _tag_memory(pairs, in_context[tag]) for tag, pairs in counts.items()}
    # Capitals follow rules, so only the words that those get wrong need their spelling stored.
    recall = Recall(WordMemory(tags, word_lists))
    spelled = {}
    for tag, pairs in counts.items():
        by_rule = recall.for_tag(tag).lemma
        written = _commonest_lemmas(pairs)
        spellings = {word: lemma for word, lemma in written.items() if by_rule(word) != lemma}
        spelled[tag] = replace(tags[tag], spellings=spellings)
    return Lemmatiser(pack(WordMemory(spelled, word_lists)))


def _counts_by_tag(trees: Iterable[Tree]) -> dict[str, _Counts]:
    triples = Counter[tuple[str, str, str | None]]()
    for tree in trees:
        if tree.lemmas:
            triples.update(zip(tree.tags, tree.tokens, tree.lemmas, strict=True))
    counts: dict[str, _Counts] = defaultdict(Counter)
    for (tag, word, lemma), count in triples.items():
        if not word or not lemma or _NOT_STORED.search(word):
            continue
        if lemma not in _NO_LEMMA or lemma == word:
            counts[tag][word, lemma] = count
    return counts


def _lemmas_by_next_word(
    trees: Iterable[Tree], counts: Mapping[str, _Counts]
) -> dict[str, dict[str, str]]:
    """For each tag, find where the next word changes a lemma, as *been* makes *'s* a *have*."""
    usual = {tag: _commonest_lemmas(_folded(pairs)) for tag, pairs in counts.items()}
    # Only a word with several lemmas need be counted with its neighbours, and few have several.
    ambiguous = {
        (tag, folded(word))
        for tag, pairs in counts.items()
        for word, lemma in pairs
        if folded(lemma) != usual[tag][folded(word)]
    }
    seen: dict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
    for tree in trees:
        following = tree.tokens[1:]
        rows = zip(tree.tags, tree.tokens, following, tree.lemmas or (), strict=False)
        for tag, word, next_word, lemma in rows:
            if (tag, folded(word)) not in ambiguous or not next_word.isalpha():
                continue
            if lemma and (word, lemma) in counts[tag]:
                seen[tag, folded(word), folded(next_word)][lemma] += 1
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for (tag, word, next_word), lemmas in seen.items():
        ((lemma, count),) = lemmas.most_common(1)
        is_settled = count >= _LEAST_IN_CONTEXT and 2 * count > lemmas.total()
        if is_settled and folded(lemma) != usual[tag][word]:
            found[tag][f"{word}\n{next_word}"] = lemma
    return found


def _folded(pairs: _Counts) -> _Counts:
    folded_pairs: _Counts = Counter()
    for (word, lemma), count in pairs.items():
        folded_pairs[folded(word), folded(lemma)] += count
    return folded_pairs


def _tag_memory(pairs: _Counts, by_next_word: Mapping[str, str]) -> TagMemory:
    regular: dict[str, Change] = {}
    irregular: dict[str, str] = {}
    for word, lemma in _commonest_lemmas(_folded(pairs)).items():
        change = change_between(word, lemma)
        if change is None:
            irregular[word] = lemma
        else:
            regular[word] = change
    lemmas = {lemma for _, lemma in pairs}
    capitalised = sum(lemma != lemma.lower() for lemma in lemmas)
    in_lower_case = sum(lemma.islower() for lemma in lemmas)
    keeps_capitals = capitalised > in_lower_case
    return TagMemory(regular, irregular, keeps_capitals, by_next_word)


def _commonest_lemmas(pairs: _Counts) -> Mapping[str, str]:
    """Return each word's commonest lemma. Ties go by the alphabet, not by the trees' order."""
    rarest_first = sorted(pairs, key=lambda pair: (pairs[pair], pair))
    return dict(rarest_first)
