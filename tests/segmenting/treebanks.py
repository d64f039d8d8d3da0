"""Small made-up treebanks, each with the habits of a real one."""

from itertools import product

from chunkparse import Span, Tree


def flat(sentence):
    """Return a tree whose first two tokens are a phrase, and whose marks have the tag PU."""
    tokens = tuple(sentence.split())
    tags = tuple("W" if any(map(str.isalnum, token)) else "PU" for token in tokens)
    return Tree(tokens, tags, (Span("S", 0, len(tokens)), Span("NP", 0, min(2, len(tokens)))))


def treebank(*slots):
    """Return a tree for each way to fill the slots, whose choices are parted by |."""
    return [flat(" ".join(parts)) for parts in product(*(slot.split("|") for slot in slots))]


FRENCH = [
    *treebank(
        "Le marin|L' amiral|M. Roux|La mouette",
        "voit|n' aime pas|cherche tout_à_coup|ne quitte pas",
        "l' île|le porte-avions|un phare , etc. , et la mer|l' eau de la baie",
        '.|" du nord " .',
    ),
    *treebank("Que|Quand", "voit|dit|sait|fait", "-il|-elle|-on", "?"),
]
GERMAN = treebank(
    "Der Koch|Die Möwe|Dr. Roth|Dann",
    "kommt|ist nicht|wartet mit dem Boot",
    "am 3. Mai|am 12. Juni|bei der Fisch- und Salzbörse|bzw. in der Nord-Bucht|und der Koch auch",
    ".",
)
JAPANESE = [
    *treebank("船長|漁師|ネコ", "が|は", "港|大きな 魚|ボート", "を", "見 た|探し て いる", "。"),
    *treebank("「", "船長|漁師", "が 来 た 。 」 と", "ネコ|漁師", "は 言っ た 。"),
]
