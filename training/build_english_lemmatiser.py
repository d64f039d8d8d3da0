"""Builds the lemmatiser that the English models share, in a few seconds.

    python training/build_english_lemmatiser.py $C/gum-lemmas/train.conllu /usr/share/wordnet

It learns from the words, tags and lemmas of GUM. WordNet 3.0 (Debian's wordnet-base) adds the
irregular forms that GUM lacks, and the lemmas by which it chooses between *hop* and *hope*.
"""

import argparse
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from chunkparse import Tree
from chunkparse.annotators.lemmas.learning import learn_lemmatiser
from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.annotators.lemmas.memory import WordList
from chunkparse.formats.treebanks.conllu import read_lemmatised
from chunkparse.models.english_lemmatiser import ENGLISH_LEMMATISER, write_lemmatiser

# For each of WordNet's parts of speech, Penn's tags of its plain forms and of its inflected ones.
PARTS_OF_SPEECH = {
    "noun": (("NN",), ("NNS", "NNPS")),
    "verb": (("VB", "VBP"), ("VBD", "VBG", "VBN", "VBZ")),
    "adj": (("JJ",), ("JJR", "JJS")),
    "adv": (("RB",), ("RBR", "RBS")),
}
INFLECTED_TAGS = {tag for _, inflected in PARTS_OF_SPEECH.values() for tag in inflected}

# Contractions and spellings of chat, of which GUM's edited genres have few: word, tag and lemma.
INFORMAL = """
    m/VBP/be re/VBP/be r/VBP/be ai/VBP/be ai/VBZ/be s/VBZ/be ve/VBP/have ve/VB/have 'd/VBD/have
    d/VBD/have d/MD/would ll/MD/will sha/MD/shall nt/RB/not s/POS/'s s/PRP/we 'em/PRP/they
    u/PRP/you ya/PRP/you ur/PRP$/your gon/VBG/go wan/VBP/want wan/VB/want na/TO/to ta/TO/to
    goin/VBG/go doin/VBG/do cos/IN/because cuz/IN/because 'cause/IN/because thru/IN/through
    tho/IN/though til/IN/till pls/UH/please plz/UH/please
"""

_ONE_WORD = re.compile(r"[A-Za-z]+(?:-[A-Za-z]+)*")
_POSITION_MARK = re.compile(r"\([a-z]+\)$")  # as in galore(ip), which stands after its noun
_INSTANCE = " @i "
_LONGEST_NOUN = 8
_LONGEST_COMPARED = 8  # "friendly" has -er and -est, and hardly any longer word does
_APOSTROPHE = re.compile("['’]")


def word_lists(wordnet: Path) -> list[WordList]:
    """Return WordNet's lemmas and irregular forms of one word, for each part of speech."""
    lists = []
    for name, (plain, inflected) in PARTS_OF_SPEECH.items():
        lemmas = _lemmas(wordnet / f"data.{name}")
        irregular = _irregular_forms(wordnet / f"{name}.exc")
        if name == "noun":
            irregular |= {noun: noun for noun in _plural_lemmas(lemmas, irregular, wordnet)}
        needed = [lemma for lemma in lemmas if _is_needed(lemma, name)]
        lists.append(WordList(plain + inflected, needed, inflected, irregular))
    return lists


def _plural_lemmas(nouns: Sequence[str], irregular: Mapping[str, str], wordnet: Path) -> list[str]:
    """Return the plurals that are their own lemmas, as *thanks* and *data* are.

    WordNet also lists *days* and *arms*. So a plural is taken only if WordNet's sense-tagged
    texts have it as a lemma over twice as often as its singular.
    """
    uses = Counter[str]()
    for line in (wordnet / "cntlist.rev").read_text("utf-8").splitlines():
        sense, _, count = line.split()
        lemma, _, kind = sense.partition("%")
        if kind.startswith("1"):  # a noun
            uses[lemma] += int(count)

    def singulars(noun: str) -> list[str]:
        if noun in irregular:
            return [irregular[noun]]
        return [noun[:-1], noun.removesuffix("es"), noun.removesuffix("ies") + "y"]

    plurals = (noun for noun in nouns if noun in irregular or re.search("[^su]s$", noun))
    return [
        noun
        for noun in plurals
        if uses[noun] > 2 * sum(uses[each] for each in singulars(noun) if each != noun)
    ]


def _lemmas(path: Path) -> list[str]:
    """Read the words of the synsets, which unlike those of the index have their capitals."""
    spellings: set[str] = set()
    for line in path.read_text("utf-8").splitlines():
        if line.startswith(" ") or _INSTANCE in line:  # the licence, or a person or a place
            continue
        # The fourth field counts the words, in hexadecimal. A number follows each word.
        fields = line.split()
        words = fields[4 : 4 + 2 * int(fields[3], 16) : 2]
        spellings.update(_POSITION_MARK.sub("", word) for word in words)
    # Capitals sort first, so a word that is also written in lower case is kept so.
    kept = {word.lower(): word for word in sorted(spellings) if _ONE_WORD.fullmatch(word)}
    return list(kept.values())


def _is_needed(lemma: str, part_of_speech: str) -> bool:
    """Return whether a lemma is worth its room. A long word's ending tells how it inflects."""
    if part_of_speech == "verb" or not lemma.islower():
        return True
    if part_of_speech == "noun":
        # A last s may be taken for a plural's, and a last e for a part of -es.
        return len(lemma) <= _LONGEST_NOUN or lemma.endswith(("s", "ie", "se", "che"))
    return len(lemma) <= _LONGEST_COMPARED


def _irregular_forms(path: Path) -> dict[str, str]:
    """Read a list of exceptions. A line has a form and its lemmas, the likeliest first."""
    forms: dict[str, str] = {}
    for line in path.read_text("utf-8").splitlines():
        form, lemma, *others = line.split()
        # Of "instal" and "install" it lists the rarer first.
        if lemma + lemma[-1] in others:
            lemma += lemma[-1]
        if _ONE_WORD.fullmatch(form) and _ONE_WORD.fullmatch(lemma):
            forms.setdefault(form, lemma)
    return forms


def without_corrections(sentences: Sequence[Tree]) -> list[Tree]:
    """Drop the lemmas by which GUM corrects a slip, as when it gives *loose* the lemma *lose*.

    Those are the lemmas that change an uninflected word, occur once, and expand no contraction.
    """
    counts = Counter(
        (word.lower(), tag, (lemma or "").lower())
        for sentence in sentences
        for word, tag, lemma in zip(
            sentence.tokens, sentence.tags, sentence.lemmas or (), strict=True
        )
    )

    def kept(word: str, tag: str, lemma: str | None) -> str | None:
        if lemma is None or tag in INFLECTED_TAGS or word.lower() == lemma.lower():
            return lemma
        is_usual = counts[word.lower(), tag, lemma.lower()] > 1
        return lemma if is_usual or _APOSTROPHE.search(word) else None

    return [
        replace(each, lemmas=tuple(map(kept, each.tokens, each.tags, each.lemmas or ())))
        for each in sentences
    ]


def build(sentences: Sequence[Tree], lists: Sequence[WordList]) -> Lemmatiser:
    entries = (entry.split("/") for entry in INFORMAL.split())
    informal = [Tree((word,), (tag,), lemmas=(lemma,)) for word, tag, lemma in entries]
    lemmatiser = learn_lemmatiser(without_corrections(sentences) + informal, lists)
    if lemmatiser is None:
        raise SystemExit("These sentences have no lemmas. Give a CoNLL-U file that has them.")
    return lemmatiser


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("gum", type=Path, help="GUM's words, tags and lemmas, as CoNLL-U.")
    parser.add_argument("wordnet", type=Path, help="The folder of WordNet's data.noun.")
    parser.add_argument("-o", "--output", type=Path, default=ENGLISH_LEMMATISER)
    arguments = parser.parse_args()
    lemmatiser = build(read_lemmatised(arguments.gum), word_lists(arguments.wordnet))
    write_lemmatiser(arguments.output, lemmatiser)
    print(f"Wrote {arguments.output}: {arguments.output.stat().st_size:,} bytes.")


if __name__ == "__main__":
    main()
