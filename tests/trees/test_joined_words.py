from dataclasses import replace

from chunkparse import Tree
from chunkparse.trees.joined_words import as_typed, joins_words, taken_apart, with_typed_copies

JOINED = Tree.from_string("(S (NP (N Ana_de_Luna)) (VP (V llega) (AP (R de_noche))) (F .))")
PLAIN = Tree.from_string("(S (NP (N Ana)) (VP (V llega)) (F .))")


def test_each_part_has_the_words_tag_inside_the_same_phrases():
    expected = "(S (NP (N Ana) (N de) (N Luna)) (VP (V llega) (AP (R de) (R noche))) (F .))"
    assert taken_apart(JOINED) == Tree.from_string(expected)


def test_a_lemma_is_taken_apart_only_if_it_has_as_many_parts():
    tree = replace(JOINED, lemmas=("Ana_de_Luna", "llegar", "nocturno", "."))
    assert taken_apart(tree).lemmas == ("Ana", "de", "Luna", "llegar", None, None, ".")


def test_addresses_and_blanks_keep_their_underscores():
    tokens = ("a_b@c.example", "www.a_b.example", "#a_b", "/a/b_c", "___", "_a", "a__b")
    tree = Tree(tokens, ("X",) * len(tokens))
    assert taken_apart(tree) is tree


def test_a_copy_follows_its_original():
    assert with_typed_copies([JOINED, PLAIN]) == [JOINED, taken_apart(JOINED), PLAIN]


def test_a_stray_underscore_is_no_habit():
    rare = [JOINED, *[PLAIN] * 200]
    assert not joins_words(rare) and as_typed(rare) is rare
    assert as_typed([JOINED, PLAIN]) == [taken_apart(JOINED), PLAIN]
