import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError, Tree, read_treebank
from chunkparse.cli import options
from chunkparse.formats.treebanks.detection import DIALECTS, detect
from chunkparse.formats.treebanks.dialect import TreebankFile
from chunkparse.formats.treebanks.joined_lemmas import without_lemma
from chunkparse.formats.treebanks.reader import ReadReport, read_as_written
from chunkparse.trees.normalise import normalise
from tests.formats.treebanks.samples import SAMPLES
from tests.strategies import ANY_TOKEN, trees

each_dialect = pytest.mark.parametrize("name", SAMPLES)


@pytest.fixture
def read(tmp_path):
    def call(text, **keywords):
        (tmp_path / "a").write_text(text, "utf-8")
        return read_treebank(tmp_path / "a", **keywords)

    return call


def words(treebank):
    return [" ".join(tree.tokens) for tree in treebank]


def test_every_dialect_has_a_sample_and_is_in_the_help():
    assert set(DIALECTS) == {*SAMPLES, "conll"}
    assert set(DIALECTS) <= set(re.split(r"[ ,.]", options.DialectName.__metadata__[0].help))


@each_dialect
@pytest.mark.parametrize("chosen", [False, True])
def test_a_file_in_a_folder_is_read(tmp_path, name, chosen):
    (tmp_path / "a.txt").write_text(SAMPLES[name].text * 2, "utf-8")
    found = read_treebank(tmp_path, dialect=name if chosen else None)
    assert [(str(t.with_function_tags()), t.name) for t in found] == [SAMPLES[name][1:]] * 2
    assert found.reading.dialects == {name: 1}
    assert found[1].source.line - found[0].source.line == SAMPLES[name].text.count("\n")


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("id-before-tree", "dive)", "dive", "cut off"),
        ("corpussearch", "sjá)", "sjá", "cut off"),
        ("corpussearch", "í-í", "í í", "not alone"),
        ("spmrl", "îles)", "îles))", "too many"),
        ("tag-word-lemma", "remar", "remar ya", "not alone"),
        ("greynir", "(lemma róa)", "(lemma róa", "cut off"),
        ("floresta", " barcos))", "))", "has no word"),
        ("bracketed-words", "(VB\t(melihat))", "(melihat)", "no tag of its own"),
        ("conll-2012", "(VP*)", "(VP*", "cut off"),
        ("conll-2012", "(VP*)", "-", "sixth column"),
        ("negra", "#EOS 7\n", "", "no #EOS"),
        ("negra", "#BOS 7 1 0 1", "", "no #BOS"),
        ("negra", "OA\t500", "OA\t509", "parent '509'"),
        ("negra", "OA\t500", "500", "columns"),
        ("negra", "S\t--\t--\t0", "S\t--\t--\t500", "circle"),
        ("tiger-xml", "&amp;", "&", "not well-formed"),
        ("tiger-xml", "&amp;", "&own;", "undefined entity"),
        ("tiger-xml", "</s>", "", "no </s>"),
        ("tiger-xml", '<s id="s7">', "", "in no <s>"),
        ("tiger-xml", 'idref="a"', 'idref="z"', "'z'"),
        ("discbracket", "4=", "3=", "no position of its own"),
        ("discbracket", "4=", "6=", "missing"),
    ],
)
def test_a_bad_tree_costs_one_tree(read, name, old, new, cause):
    text = SAMPLES[name].text
    found = read(text + text.replace(old, new) + text, skip_bad=True)
    assert [str(tree.with_function_tags()) for tree in found] == [SAMPLES[name].tree] * 2
    (error,) = found.reading.bad_trees
    assert cause in str(error)
    assert text.count("\n") < int(re.search(r"a:(\d+): ", str(error))[1]) <= 2 * text.count("\n")


@each_dialect
@given(data=st.data())
def test_damage_gives_only_whole_trees_and_errors(name, data):
    text = SAMPLES[name].text
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 12))
    file = TreebankFile(
        text[:start] + data.draw(st.text("() \n\t#*-0=", max_size=3)) + text[end:], "f"
    )
    detect(file, meant=True)
    for found in DIALECTS[name].read(file):
        if not isinstance(found, Tree):
            assert str(found).startswith("f:")
        elif (plain := normalise(found)).tokens:
            assert all(plain.tags) and all(map(str.strip, plain.tokens))
            assert all(0 <= s.start < s.end <= len(plain.tokens) for s in plain.spans)


@given(st.lists(trees(ANY_TOKEN | st.sampled_from([".-.", "a-b", "*T*", "0"])), min_size=1))
def test_our_own_output_is_penn(made):
    assert detect(TreebankFile("\n".join(map(str, made)), "f")).name == "penn"


@pytest.mark.parametrize("wrapped", ["( (S {}))", "( (IP-MAT {}) (ID A,1))"])
@pytest.mark.parametrize("stop", ["", "(. .)"])
def test_a_hyphen_is_no_lemma(read, wrapped, stop):
    text = wrapped.format(f"(NP (ADJ well-known) (N go-go)) (VBD re-entered) {stop}")
    assert read(text)[0].tokens[:3] == ("well-known", "go-go", "re-entered")


def test_penn_words_that_look_like_another_dialect_stay(read):
    text = "( (S (ID a) (SYM *) (CD 0) ($ US$) (ADD @ann) (CD 1=1) (NN a##b##) (NFP .-.) (NN c)))"
    assert words(read(text)) == ["a * 0 US$ @ann 1=1 a##b## .-. c"]


@given(st.lists(st.text("abc", min_size=1, max_size=4), min_size=1, max_size=3))
def test_a_word_that_is_its_own_lemma_keeps_its_hyphens(parts):
    word = "-".join(parts)
    assert without_lemma(f"{word.title()}-{word}") == word.title()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("( (IP-MAT (PRO We@) (BEP @'re) (N $5) (N $emended) (LB |)))", "We 're $5 emended"),
        ("( (FRAG (PUNC <paren>) (N x) (P {of}) (PUNC <$$paren>) (PUNC *)) (ID A))", "( x ) *"),
        ("( (IP-MAT (NP-SBJ *が*) (CODE (-NONE- <P_6>)) (NP (-NONE- *T*-1)) (VB 漕ぐ)))", "漕ぐ"),
        ("/~*\nrow (on\n*~/\n// a (note\n(0 (1 IP-MAT (2 VB row)) (4 ID A,1))", "row"),
        ("( (IP-MAT (META (N title)) (VBD ends)) (ID A))", "title ends"),
        (
            "( (IP-MAT (NP-SBJ (METAWORD (ALT-ORTHO *con*)))\n"
            "  (VBD (ORTHO re-rowed) (METAWORD (LEMMA (HEADWORD row))))\n"
            "  (ADV (META (LEMMA on)) (ORTHO on))))",
            "re-rowed on",
        ),
        ("( (IP-MAT (N^N^PL See-Leute=Seemann) (. .=.)))", "See-Leute ."),
        ("(S (NP-SB (NN Boote)) (VP-OC *T1*) (CARD 0))", "Boote 0"),
        ("( (FRAG (H u@^and) (N yam^sea) (VB {gi}ze{n}) (PUNC %EXCL%)) (ID A))", "u yam gizen !"),
        ("( (FRAG (N x^2) (N y)) (ID A))", "x^2 y"),
        ("( (CODE (SYM SpeakerB7) (. .)))\n( (S (RM (-DFL- \\[)) (VB Row) (-DFL- E_S)))", "Row"),
        ("(S0 (person Jón\u00a0Páll (lemma Jón Páll)))", "Jón Páll"),
        ("(S (VP (VB 0) (RP 2)) (NP (PRP 1)))\tRow it out", "Row it out"),
        ("#BOS a\nRudert rudern VVIMP -- HD 500\n#500 -- S -- -- 0\n#EOS a", "Rudert"),
        ("(STA:fcl (P:v-fin:remar:PR_3P Remam) (.))", "Remam ."),
        ("(S (NP -SBJ (NN (Kapal))) (Z (()) (Z ())))", "Kapal ( )"),
        ("id\ttree\nlog 1\tGo.\t(S (VB Go))", "Go"),
    ],
)
def test_variations_of_the_dialects(read, text, expected):
    assert words(read(text)) == [expected]


SAMPLE_LEMMAS = {
    "corpussearch": ("sjá", "skip", "hinn", "í", "vík", None, "."),
    "spmrl": ("le", "île", "dormir", ")"),
    "tag-word-lemma": ("remar", "(", "aquí", "."),
    "greynir": ("Jón", "Páll", "(", "róa"),
    "conll-2012": (None, "dive", None),
    "alpino": ("meeuw", "hebben", "hij", "tellen", "."),
    "ancora": ("remar", "junto_a", "2", "isla", "."),
}


@each_dialect
def test_a_treebank_keeps_its_lemmas(read, name):
    assert read(SAMPLES[name].text)[0].lemmas == SAMPLE_LEMMAS.get(name)


@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        ("#BOS a\nRudert rudern VV -- HD 0\n! -- $. -- -- 0\n#EOS a", ("rudern", None)),
        ("(STA:fcl (P:v-fin:remar:PR_3P Remam) (.))", ("remar", None)),
        ("( (IP-MAT (N (META (LEMMA man)) (ORTHO men))) (ID A))", ("man",)),
        ("( (IP-MAT (VBD (ORTHO ran) (METAWORD (LEMMA (HEADWORD run))))) (ID A))", ("run",)),
        ("( (IP-MAT (N See-Leute=Seemann) (N x=a<dash/>b) (. .=.)))", ("Seemann", "a-b", ".")),
        ("( (IP-MAT (NS e-mails-e-mail) (NP *pro*) (. .-.)))", ("e-mail", ".")),
        ("(S0 (dags 3. maí (lemma maí)) (no kl. (lemma klukka ein)))", (None, None, "klukka ein")),
        ("( (SENT (NP##h=1## (N##n=p|lem=mer## mers) (P##lem=_## de))))", ("mer", None)),
    ],
)
def test_variations_of_lemmas(read, text, lemmas):
    assert read(text)[0].lemmas == lemmas


def test_the_class_of_a_name_is_no_part_of_a_category(read):
    (found,) = read("#BOS 1\nKiel NE -- HD 500\n#500 NX=GPE -- ON 0\n#EOS 1")
    assert str(found.with_function_tags()) == "(TOP (NX-ON (NE Kiel)))"


def test_as_written_trees_keep_empty_elements_in_penn_spelling(tmp_path):
    (tmp_path / "a").write_text("\n( (IP-MAT (NP-SBJ-1 *pro*) (VBD rowed)) (ID A))")
    (found,) = read_as_written(tmp_path / "a", None, ReadReport())
    assert "(IP-MAT (NP-SBJ-1 (-NONE- *pro*)) (VBD rowed))" in str(found)
    assert found.source.line == 2


def test_xml_is_read_in_the_encoding_that_it_declares(tmp_path):
    text = SAMPLES["tiger-xml"].text.replace('"1.0"', '"1.0" encoding="ISO-8859-2"')
    for encoding in ("iso-8859-2", "utf-8"):
        (tmp_path / "a.xml").write_text(text.replace("Möwen", "Łódź"), encoding)
        assert read_treebank(tmp_path)[0].tokens[0] == "Łódź"


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("#1:1.[1] S(theme:NP(Head:Nab:船)|Head:VA4:走)#。(PERIODCATEGORY)\n", "Sinica"),
        ("# text = Go\n1\tGo\tgo\tVERB\t_\t_\t0\troot\t_\t_\n", "CoNLL-U"),
        ("ID=a.1\n(<T S 1 2> (<L NP NN NN Rain NP>) (<L S\\NP VBD VBD fell S\\NP>) )\n", "CCGbank"),
        ("(r / row-01\n   :ARG0 (c / crew))\n", "AMR"),
        ("( (S (NP-SBJ The crew)\n  (VP rowed (NP the boat))))\n", "no tags"),
        ('<text>\n<SENT nb="1">\n<NP><w cat="N">Pluie</w></NP></SENT></text>\n', "French"),
        ("<doc>\n<p>Rain</p>\n</doc>\n", "not TIGER"),
        ("STA:fcl\nSUBJ:np\n=H:n('barco' M P)\tBarcos\n", "VISL"),
        ("[S [NP Rain] [VP fell]]\n", "square brackets"),
        ('{"tree": "(S (NN Rain))"}\n', "JSON"),
        ("The/DT crew/NN rowed/VBD ./.\n", "word/TAG"),
        ("a 0 0 [WORD] NN (TOP(NP*)) - - - - * -\n", "skeleton"),
    ],
)
def test_other_formats_are_refused_by_name(read, tmp_path, text, named):
    for attempt in (lambda: read(text), lambda: read_treebank(tmp_path, skip_bad=True)):
        with pytest.raises(ChunkparseError, match=rf"a:1: .*{named}") as caught:
            attempt()
        assert "--skip-bad" not in str(caught.value)


@pytest.mark.parametrize("skip_bad", [False, True])
def test_skipping_is_not_advised_where_every_tree_fails(read, skip_bad):
    with pytest.raises(ChunkparseError, match="--dialect") as caught:
        read(SAMPLES["greynir"].text * 2, dialect="penn", skip_bad=skip_bad)
    assert "--skip-bad" not in str(caught.value)
    with pytest.raises(ChunkparseError, match=r"a:1: .*--skip-bad"):
        read("(S (NN))\n" + SAMPLES["penn"].text)


def test_a_chosen_dialect_overrides_detection(read):
    text = "( (IP-MAT (NP-SBJ *pro*) (VBD rowed)))"
    assert words(read(text, dialect="Penn")) == ["*pro* rowed"]
    with pytest.raises(ChunkparseError, match="Did you mean 'negra'"):
        read(text, dialect="nega")


def test_a_corpus_in_two_formats_is_read_once(tmp_path):
    for file, name in [("a.export", "negra"), ("a.mrg", "penn"), ("b.xml", "tiger-xml")]:
        (tmp_path / file).write_text(SAMPLES[name].text, "utf-8")
    found = read_treebank(tmp_path)
    assert found.reading.dialects == {"penn": 1, "tiger-xml": 1}
    assert found.reading.copies == [str(tmp_path / "a.export")]
    assert [tree.name for tree in read_treebank(tmp_path, dialect="negra")] == ["7"]


@pytest.mark.parametrize(
    ("corpus", "dialect", "size"),
    [("icepahc/test", "corpussearch", 1845), ("greynir", "greynir", 1300)],
)
def test_real_corpora_give_only_words(corpora, corpus, dialect, size):
    found = read_treebank(corpora / corpus)
    assert (len(found), set(found.reading.dialects)) == (size, {dialect})
    tokens = [token for tree in found for token in tree.tokens]
    assert not [token for token in tokens if re.search(r"[\s*$<>{}\\]|\.-\.", token)]
    assert sum("-" in token[1:] for token in tokens) < len(tokens) / 200


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        (
            "#1 Barcos\n(UTT+n Barcos\n\n#2 Os barcos\n(UTT+np\n  (>N+art Os)\n  (H+n barcos))\n\n"
            "#3 Redes\n(UTT+n Redes\n",
            ["Barcos", "Os barcos", "Redes"],
        ),
        ("(NP (NN (kapal)) (Z (&brl;)) (NN (laut&brr;)))", ["kapal ( laut)"]),
        ("(S (NN 0=boat#LRB#s#RRB#) (VBD 1=left) (SYM 2=:#RRB#))", ["boat(s) left :)"]),
    ],
    ids=["floresta", "bracketed-words", "discbracket"],
)
def test_each_treebanks_own_way_with_brackets(read, text, sentences):
    assert [" ".join(tree.tokens) for tree in read(text)] == sentences
