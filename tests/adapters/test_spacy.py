import os
import pickle
import shutil
import subprocess
import sys
import tomllib
from dataclasses import astuple, replace
from pathlib import Path

import pytest

import chunkparse

spacy = pytest.importorskip("spacy")
pytest.importorskip("chunkparse.adapters.spacy_factory")

ROOT = Path(chunkparse.__file__).parent.parent
TEXT = " Dr. Lee sold the\n boat.  Rain fell on the harbour.\n\nA heading\n\nThe dog (東京) waited."


def pipeline(model, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe("chunkparse", config={"model": str(model), **config})
    return nlp


@pytest.fixture(scope="module")
def nlp(paper_file):
    return pipeline(paper_file)


def parses(doc):
    spans = [(span.label_, span.start, span.end) for span in doc.spans["phrases"]]
    return [astuple(sentence._.tree) for sentence in doc.sents], spans


def test_each_sentence_has_its_tree_and_phrases(nlp, paper):
    doc = nlp(TEXT)
    sentences = list(doc.sents)
    assert [sentence.text.split()[0] for sentence in sentences] == ["Dr.", "Rain", "A", "The"]
    for sentence in sentences:
        expected = paper.parse([word.text for word in sentence if not word.is_space])
        assert astuple(sentence._.tree) == astuple(expected)
        assert [
            (span.label_, " ".join(word.text for word in span if not word.is_space))
            for span in sentence._.phrases
        ] == [(phrase.label, phrase.text) for phrase in expected.phrases()]
    assert list(doc.spans["phrases"]) == [span for s in sentences for span in s._.phrases]
    assert "the\n boat" in [span.text for span in doc.spans["phrases"]]
    assert (doc[1:3]._.tree, doc[1:3]._.phrases) == (None, [])


def test_earlier_sentence_boundaries_stand(paper_file):
    nlp = pipeline(paper_file, spans_key="sc")
    nlp.add_pipe("sentencizer", first=True, config={"punct_chars": [";"]})
    doc = nlp("Rain fell; snow fell. We left")
    assert [len(sentence._.tree.tokens) for sentence in doc.sents] == [3, 5]
    assert list(doc.spans) == ["sc"]


@pytest.mark.parametrize("processes", [1, 2])
def test_pipe(nlp, processes):
    texts = [TEXT, "", " \n", "Rain", "Rain fell."] * 3
    piped = nlp.pipe(texts, batch_size=4, n_process=processes)
    assert list(map(parses, piped)) == [parses(nlp(text)) for text in texts]


def test_phrases_outlast_merged_tokens(nlp):
    doc = nlp("The old cook sold the boat.")
    before = [span.text for span in doc[:]._.phrases]
    with doc.retokenize() as merger:
        merger.merge(doc[1:3])
    assert [span.text for span in doc[:]._.phrases] == before != []


def test_docs_and_pipelines_serialise(nlp):
    expected = parses(nlp(TEXT))
    stored = spacy.tokens.DocBin(store_user_data=True, docs=[nlp(TEXT)]).to_bytes()
    assert parses(next(spacy.tokens.DocBin().from_bytes(stored).get_docs(nlp.vocab))) == expected
    assert parses(pipeline("gone").from_bytes(nlp.to_bytes())(TEXT)) == expected
    component = pickle.loads(pickle.dumps(nlp.get_pipe("chunkparse")))
    assert parses(component(nlp.make_doc(TEXT))) == expected


def test_a_missing_model_is_named():
    with pytest.raises(ValueError, match="gone"):
        pipeline("gone")("Rain fell.")


def test_a_saved_pipeline_loads_through_the_entry_point_without_the_model_file(
    paper, paper_file, tmp_path
):
    pipeline(shutil.copy(paper_file, tmp_path / "m")).to_disk(tmp_path / "saved")
    (tmp_path / "m").unlink()
    # As an installer would write it, since the checkout may have changed since it was installed.
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (installed := tmp_path / "chunkparse-0.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: chunkparse\nVersion: 0\n")
    target = project["entry-points"]["spacy_factories"]["chunkparse"]
    (installed / "entry_points.txt").write_text(f"[spacy_factories]\nchunkparse = {target}\n")
    program = (
        "import spacy, sys; spacy.blank('en'); assert 'numba' not in sys.modules;"
        "print(spacy.load('saved')('Rain fell.')[:]._.tree)"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    out = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    assert out.decode().strip() == str(paper.parse("Rain fell."))


def test_benepars_names(nlp):
    doc = nlp("The dog waited.\n Rain fell on the harbour.")
    first, sentence = doc.sents
    assert first._.parse_string == "(S (NP (DT The) (NN dog)) (VP (VBD waited)) (. .))"
    assert (sentence._.labels, sentence._.parent) == (("S",), None)
    assert [(child.text, child._.labels) for child in sentence._.children] == [
        *(("Rain", ("NP",)), ("fell on the harbour", ("VP",)), (".", ())),
    ]
    assert [span.text for span in first._.constituents][1:] == [
        *("The dog", "The", "dog", "waited", "."),
    ]
    for span in (*first._.constituents, *sentence._.constituents):
        assert all(child._.parent == span for child in span._.children)
    assert (doc[1]._.parse_string, doc[1]._.parent.text) == ("(NN dog)", "The dog")
    assert (doc[2]._.parse_string, doc[2]._.labels) == ("(VP (VBD waited))", ("VP",))
    for span in (doc[1:3], doc[4:5], doc[:]):
        with pytest.raises(chunkparse.ChunkparseError, match="no constituent"):
            span._.labels  # noqa: B018
    with pytest.raises(chunkparse.ChunkparseError, match="no parse"):
        nlp.make_doc("Rain fell")[:]._.labels  # noqa: B018
    blank = nlp(" \n")[:]
    assert (blank._.parse_string, blank._.labels, list(blank._.children)) == ("", (), [])


def test_benepars_names_are_taken_from_benepar_alone(paper_file, monkeypatch):
    def theirs(span):
        return "theirs"

    theirs.__module__ = "benepar.integrations"
    for name in ("labels", "parent"):  # so that they are put back
        monkeypatch.setitem(spacy.tokens.underscore.Underscore.span_extensions, name, None)
    spacy.tokens.Span.set_extension("labels", getter=theirs, force=True)
    spacy.tokens.Span.set_extension("parent", default="mine", force=True)
    nlp = pipeline(paper_file)
    assert (nlp("Rain fell.")[:]._.labels, nlp("Rain fell.")[:]._.parent) == (("S",), "mine")
    assert nlp.make_doc("Rain fell.")[:]._.labels == "theirs"


class Changed:
    """A model whose trees pass through a function."""

    def __init__(self, model, change):
        self.parse_many = lambda given, **options: map(change, model.parse_many(given, **options))


def test_a_parse_count_of_any_size_is_stored(paper):
    details = {"parse_count": 10**30, "more": {"least": -(2**70), "small": 3}}
    nlp = pipeline("unused")
    nlp.get_pipe("chunkparse").parser = Changed(paper, lambda t: replace(t, details=details))
    stored = spacy.tokens.DocBin(store_user_data=True, docs=[nlp("Rain fell.")]).to_bytes()
    (doc,) = spacy.tokens.DocBin().from_bytes(stored).get_docs(nlp.vocab)
    assert doc[:]._.tree.details == details


@pytest.mark.parametrize("set_first", [False, True])
def test_pipe_gives_errors_to_the_handler(paper, set_first):
    def handle(name, component, docs, error):
        heard.append((name, [doc.text for doc in docs], type(error)))

    heard, nlp, texts = [], spacy.blank("en"), ["Rain fell.", "Bad", "Snow fell."]
    if set_first:
        nlp.set_error_handler(handle)
    component = nlp.add_pipe("chunkparse", name="trees")
    component.parser = Changed(paper, lambda tree: tree if tree.tokens[1] else None)
    if not set_first:
        with pytest.raises(IndexError):
            list(nlp.pipe(texts))
        nlp.set_error_handler(handle)
    assert [doc[:]._.tree.tokens[0] for doc in nlp.pipe(texts)] == ["Rain", "Snow"]
    assert nlp("Bad").text == "Bad"
    assert heard == [("trees", ["Bad"], IndexError)] * 2


def test_adding_the_component_lets_stored_trees_be_read_with_no_model(nlp, monkeypatch):
    stored = spacy.tokens.DocBin(store_user_data=True, docs=[nlp("Rain fell.")]).to_bytes()
    monkeypatch.setattr(spacy.tokens.underscore.Underscore, "span_extensions", {})
    (doc,) = spacy.tokens.DocBin().from_bytes(stored).get_docs(nlp.vocab)
    assert not hasattr(doc[:]._, "tree")
    pipeline("gone")
    assert doc[:]._.tree.tokens == ("Rain", "fell", ".")


def test_a_bundled_name_is_found_and_one_of_benepars_is_refused_at_once():
    nlp = spacy.blank("en")
    with pytest.raises(chunkparse.ChunkparseError, match=r"model of benepar.*english-large"):
        nlp.add_pipe("chunkparse", config={"model": "benepar_en3"})
    assert (
        nlp.add_pipe("chunkparse", config={"model": "english-fast"}).parser.recipe.engine
        == "cascade"
    )


def with_entities(model, text, named, **config):
    """Parse a text whose entities are given by their type and their words."""
    nlp = pipeline(model, **config)
    doc = nlp.make_doc(text)
    doc.ents = [
        doc.char_span(text.index(words), text.index(words) + len(words), kind)
        for kind, words in named
    ]
    doc = pickle.loads(pickle.dumps(nlp.get_pipe("chunkparse")))(doc)
    return doc, {(span.label_, span.text) for span in doc.spans["phrases"]}


def test_entities_become_phrases_if_that_is_asked_for():
    text = "Rain fell.  We  read Stop. Look and Listen to the class."
    entities = [("WORK_OF_ART", "Stop. Look and Listen"), ("ORG", "We  read")]
    doc, phrases = with_entities("english-fast", text, entities, entities={"WORK_OF_ART": "NP"})
    assert len(list(doc.sents)) == 2 and ("NP", "Stop. Look and Listen") in phrases
    assert "We  read" not in {words for _, words in phrases}
    _, phrases = with_entities("english-fast", text, entities, entities=True)
    assert {words for _, words in entities} <= {words for _, words in phrases}
    doc, phrases = with_entities("english-fast", text, entities)
    assert len(list(doc.sents)) == 3


def test_an_entity_across_given_sentences_is_left_out():
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    doc = nlp("Rain fell. We left early.")
    doc.ents = [doc.char_span(5, 13, "ORG"), doc.char_span(14, 24, "TIME")]
    doc = pipeline("english-fast", entities="NP").get_pipe("chunkparse")(doc)
    nouns = {span.text for span in doc.spans["phrases"] if span.label_ == "NP"}
    assert "left early" in nouns and "fell. We" not in nouns


def test_a_bad_setting_for_entities_is_refused(paper_file):
    with pytest.raises(chunkparse.ChunkparseError, match="the setting entities is"):
        pipeline(paper_file, entities=["PERSON"])


def test_function_tags_are_in_the_tree_and_on_the_phrases():
    nlp = pipeline("english", function_tags=True)
    doc = spacy.tokens.Doc(nlp.vocab).from_bytes(nlp("The dog barked yesterday.").to_bytes())
    assert "(NP-SBJ (DT The)" in str(next(doc.sents)._.tree)
    tagged = {span.text: (span.label_, span._.function_tags) for span in doc.spans["phrases"]}
    assert tagged["The dog"] == ("NP", ("SBJ",)) and tagged["yesterday"] == ("NP", ("TMP",))
