"""The labels and tags of the Penn Treebank in words, for readers who have not learnt them."""

from collections.abc import Sequence

from chunkparse.trees.normalise import function_tags, plain_label
from chunkparse.trees.tree import Tree, as_written

_PHRASES = {
    "S": "clause",
    "SBAR": "subordinate clause",
    "SBARQ": "question with a wh-word",
    "SINV": "clause with its subject after the verb",
    "SQ": "yes-or-no question, or the body of a wh-question",
    "ADJP": "adjective phrase",
    "ADVP": "adverb phrase",
    "CONJP": "conjunction of several words",
    "EDITED": "false start",
    "FRAG": "fragment",
    "INTJ": "interjection",
    "LST": "marker of a list's item",
    "NAC": "modifier that is no whole phrase",
    "NML": "group of words that modifies a noun",
    "NP": "noun phrase",
    "NX": "head of a complex noun phrase",
    "PP": "prepositional phrase",
    "PRN": "parenthetical remark",
    "PRT": "particle of a phrasal verb",
    "QP": "quantity phrase",
    "RRC": "reduced relative clause",
    "UCP": "coordination of unlike phrases",
    "VP": "verb phrase",
    "WHADJP": "adjective phrase with a wh-word",
    "WHADVP": "adverb phrase with a wh-word",
    "WHNP": "noun phrase with a wh-word",
    "WHPP": "prepositional phrase with a wh-word",
    "X": "phrase of no known kind",
}
_FUNCTIONS = {
    "ADV": "as adverbial",
    "BNF": "as beneficiary",
    "CLF": "in a cleft",
    "CLR": "closely tied to the verb",
    "DIR": "of direction",
    "DTV": "as recipient",
    "EXT": "of extent",
    "HLN": "as headline",
    "IMP": "as imperative",
    "LGS": "as agent of a passive",
    "LOC": "of place",
    "MNR": "of manner",
    "NOM": "used as a noun",
    "PRD": "as predicate",
    "PRP": "of purpose or reason",
    "PUT": "of place after put",
    "SBJ": "as subject",
    "TMP": "of time",
    "TPC": "moved to the front",
    "TTL": "as title",
    "VOC": "as address",
}
_TAGS = {
    "ADD": "web or e-mail address",
    "AFX": "affix",
    "CC": "coordinating conjunction",
    "CD": "number",
    "DT": "determiner",
    "EX": "existential there",
    "FW": "foreign word",
    "HYPH": "hyphen",
    "IN": "preposition or subordinating conjunction",
    "JJ": "adjective",
    "JJR": "comparative adjective",
    "JJS": "superlative adjective",
    "LS": "marker of a list's item",
    "MD": "modal verb",
    "NFP": "other punctuation",
    "NN": "singular or mass noun",
    "NNP": "singular proper noun",
    "NNPS": "plural proper noun",
    "NNS": "plural noun",
    "PDT": "predeterminer",
    "POS": "possessive ending",
    "PRP": "personal pronoun",
    "PRP$": "possessive pronoun",
    "RB": "adverb",
    "RBR": "comparative adverb",
    "RBS": "superlative adverb",
    "RP": "particle",
    "SYM": "symbol",
    "TO": "“to”",
    "UH": "interjection",
    "VB": "verb in its base form",
    "VBD": "verb in the past tense",
    "VBG": "verb in -ing",
    "VBN": "past participle",
    "VBP": "verb in the present tense",
    "VBZ": "verb in the present tense, with -s",
    "WDT": "wh-determiner",
    "WP": "wh-pronoun",
    "WP$": "possessive wh-pronoun",
    "WRB": "wh-adverb",
    ".": "mark that ends a sentence",
    ",": "comma",
    ":": "colon, semicolon or dash",
    "``": "opening quotation mark",
    "''": "closing quotation mark",
    "-LRB-": "opening bracket",
    "-RRB-": "closing bracket",
    "$": "currency sign",
    "#": "pound sign",
    "-NONE-": "word that is understood but not said",
}


def uses_penn_tags(tags: Sequence[str]) -> bool:
    """Whether nearly all are Penn's. Other treebanks use some of its names in other senses."""
    return 10 * sum(tag in _TAGS for tag in tags) >= 9 * len(tags)


def label_meaning(label: str) -> str:
    """Spell out a phrase's label. One that is not known gives the empty string.

    >>> label_meaning("NP-SBJ-1")
    'noun phrase as subject'
    """
    meaning = _PHRASES.get(plain_label(label), "")
    roles = [_FUNCTIONS[tag] for tag in function_tags(label) if tag in _FUNCTIONS]
    return " ".join([meaning, *roles]) if meaning else ""


def tag_meaning(tag: str) -> str:
    return _TAGS.get(tag, "")


def meanings(tree: Tree) -> list[tuple[str, str]]:
    """Spell out each of a tree's labels and then each of its tags, if they are Penn's."""
    if not uses_penn_tags(tree.tags):
        return []
    labels = sorted({span.label for span in as_written(tree).spans})
    pairs = [(label, label_meaning(label)) for label in labels]
    pairs += [(tag, tag_meaning(tag)) for tag in sorted(set(tree.tags))]
    return [(name, meaning) for name, meaning in pairs if meaning]
