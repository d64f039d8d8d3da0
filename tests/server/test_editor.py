"""The editor's operations, and its routes, with no browser."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import chunkparse
from chunkparse import ChunkparseError, Tree
from chunkparse.models.model import row_of
from chunkparse.server.editor import operations
from chunkparse.server.editor.commands import CommandRunner, read_command
from chunkparse.server.editor.drafts import Draft, DraftTree, Origin, read_draft
from chunkparse.server.editor.reparsing import Reparser
from chunkparse.trees.batch import Batch

ATTACHED_LOW = (
    "(S (NP-SBJ (PRP I)) (VP (VBD saw) (NP (NP (NNS men)) (PP (IN with) (NP (NNS hats))))))"
)
WITH_IDS = (
    "( (IP-MAT (NP-SBJ (PRO We-we)) (VBD rowed-row) (NP (N home-home)))\n  (ID LOG,1.1))\n\n"
    "( (IP-MAT (NP-SBJ *pro*) (VBD slept-sleep))\n  (ID LOG,1.2))\n"
)
NAMES = ["label", "wrap", "remove", "fix", "tag", "words", "split-sentence", "join-next"]
NAMES += ["start-out", "start-in", "end-out", "end-in"]


def draft_tree(text):
    return DraftTree.of(Tree.from_string(text))


@pytest.fixture(scope="module")
def model():
    return chunkparse.load("english-fast")


@pytest.fixture(scope="module")
def reparser(model):
    def parse(sentences, options):
        return iter(row_of(model).run(Batch(list(sentences), options)).ranked)

    return Reparser(parse, model.engine)


@pytest.fixture(scope="module")
def runner(reparser):
    def no_neighbour(draft, side):
        raise ChunkparseError("there is none")

    return CommandRunner(reparser, no_neighbour)


@given(st.data(), st.booleans())
def test_any_commands_keep_the_text_a_sound_tree_and_what_is_settled(runner, data, reparses):
    draft = Draft((draft_tree(ATTACHED_LOW),), Origin("", ("key",)))
    for name in data.draw(st.lists(st.sampled_from(NAMES), min_size=3, max_size=10)):
        at = data.draw(st.integers(0, len(draft.trees) - 1))
        tree = draft.trees[at]
        index = data.draw(st.sampled_from([*range(len(tree.brackets)), None, None]))
        if index is None:
            start = data.draw(st.integers(0, len(tree.tokens) - 1))
            end = data.draw(st.integers(start + 1, len(tree.tokens)))
        else:
            _, start, end = tree.brackets[index].plain
        text = data.draw(st.sampled_from(["NP", "VP", "S", "NEW", "PP-LOC"]))
        if name == "words":
            letters = "".join(tree.tokens[start:end])
            cut = data.draw(st.integers(0, len(letters)))
            text = f"{letters[:cut]} {letters[cut:]}"
        selection = {"tree": at, "start": start, "end": end, "bracket": index}
        command = {"name": name, "selection": selection, "text": text, "reparses": reparses}
        try:
            draft, selected = runner.run(draft, read_command(command, draft))
        except ChunkparseError as error:  # only the editor may refuse, and never the parser
            assert "brackets" not in str(error) and "without" not in str(error)
            continue

        assert read_draft(json.loads(json.dumps(asdict(draft)))) == draft  # so its brackets nest
        assert "".join(word for each in draft.trees for word in each.tokens) == "Isawmenwithhats"
        now = draft.trees[selected.tree]
        assert {bracket.plain for bracket in now.brackets}.isdisjoint(now.forbidden)
        if name in ("label", "wrap"):
            bracket = now.brackets[selected.bracket]
            assert (bracket.plain, bracket.fixed) == ((text.split("-")[0], start, end), True)
        if name == "tag":
            assert now.tags[start] == text
        if name in ("label", "tag", "wrap"):
            untouched = (b for n, b in enumerate(tree.brackets) if b.fixed and n != index)
            settled = {b.plain for b in untouched if not b.crosses(start, end)}
            assert settled <= {bracket.plain for bracket in now.brackets if bracket.fixed}


def test_moving_an_edge_changes_an_attachment():
    low = draft_tree(ATTACHED_LOW)
    high, _ = operations.move_edge(low, 3, "end", outwards=False)
    assert str(high.tree()) == (
        "(TOP (S (NP-SBJ (PRP I)) (VP (VBD saw) (NP (NNS men)) (PP (IN with) (NP (NNS hats))))))"
    )
    flat, _ = operations.move_edge(high, 3, "end", outwards=True)
    assert "(NP (NNS men) (PP (IN with) (NP (NNS hats))))" in str(flat.tree())
    wide, _ = operations.move_edge(high, 4, "start", outwards=True)
    assert "(VP (VBD saw) (PP (NP (NNS men)) (IN with)" in str(wide.tree())


def test_a_bracket_that_only_raises_a_phrase_keeps_those_that_it_crosses():
    low = "(NP (NP (NNS boats)) (VP (VBG leaving) (NP (NN port)) (PP (IN in) (NP (NN fog)))))"
    raised, _ = operations.add_bracket(draft_tree(low), "NP", 0, 3)
    assert str(raised.tree()) == (
        "(TOP (NP (NP (NP (NNS boats)) (VP (VBG leaving) (NP (NN port)))) "
        "(PP (IN in) (NP (NN fog)))))"
    )
    other, _ = operations.add_bracket(draft_tree(low), "NP", 0, 2)
    assert "VP" not in str(other.tree())


def test_function_tags_stay_with_their_phrase_until_they_are_typed_away():
    tree = draft_tree(ATTACHED_LOW)
    assert operations.relabel(tree, 1, "ADVP")[1].label == "ADVP-SBJ"
    assert operations.relabel(tree, 1, "NP")[1].label == "NP"
    assert operations.relabel(tree, 1, "NP-TMP")[1].label == "NP-TMP"
    redrawn, _ = operations.add_bracket(operations.remove_bracket(tree, 1), "NP", 0, 2)
    assert "(NP-SBJ (PRP I) (VBD saw))" in str(
        operations.with_function_tags_of(tree, redrawn).tree()
    )


def test_a_reading_that_was_taken_outlasts_the_next_parse(model, reparser):
    best = DraftTree.of(model.parse("I saw her duck with a telescope."))
    others = reparser.readings(best, 4)[1:]
    assert len(others) == 3
    for other in others:
        assert reparser.reparsed(operations.take_reading(best, other)).tree() == other.tree()
    # A tag that the model has never seen is kept, and changes nothing else.
    retagged = reparser.reparsed(operations.set_tag(best, 1, "NEW")).tree()
    assert (retagged.tags[1], retagged.spans) == ("NEW", best.tree().spans)


def opened(site, kind="text", at=0):
    entry = site.edit("queue", kind=kind).json["entries"][at]
    return site.edit("open", **entry["open"]).json["draft"]


def changed(site, draft, name, start, end, text="", bracket=None):
    selection = {"tree": 0, "start": start, "end": end, "bracket": bracket}
    reply = site.edit(
        "change", draft=draft, command={"name": name, "selection": selection, "text": text}
    )
    assert reply.status == 200, reply.text
    return reply.json["draft"]


def test_the_least_confident_sentence_comes_first_and_a_repeated_one_once(site, model):
    sentences = [
        "The dog barked.",
        "Old the of boats man why if.",
        "We (all) left.",
        "The dog barked.",
    ]
    Path("raw.txt").write_text("\n\n".join(sentences))
    site.start("raw.txt", edit="mine.mrg")
    trees = model.parse_many(sentences[:3])
    least = [min(span.confidence for span in tree.spans) for tree in trees]
    expected = [sentence for _, sentence in sorted(zip(least, sentences, strict=False))]
    for done in range(3):
        assert [
            entry["text"] for entry in site.edit("queue", kind="text").json["entries"]
        ] == expected[done:]
        assert site.edit("accept", draft=opened(site)).status == 200
    site.start("raw.txt", edit="mine.mrg")
    assert site.edit("queue", kind="text").json["total"] == 0


def test_sentences_that_were_joined_are_done_though_they_are_read_in_two_goes(site, gate):
    Path("raw.txt").write_text(" ".join(f"We sold {number} boats." for number in range(30)))
    words = ["We", "sold", "24", "boats", ".", "We", "sold", "25", "boats", "."]
    Path("mine.mrg").write_text(f"(S {' '.join(f'(X {word})' for word in words)})\n")
    site.start("raw.txt", edit="mine.mrg", waits=False)
    assert gate.reached.wait(120)
    assert site.edit("queue", kind="text").json["total"] == 25
    gate.set()
    site.settled()
    assert site.edit("queue", kind="text").json["total"] == 28


def test_a_second_tab_neither_repeats_nor_undoes_what_the_first_accepted(site):
    Path("raw.txt").write_text("Fog came.")
    site.start("raw.txt", edit="mine.mrg")
    first = opened(site)
    second = changed(site, first, "tag", 0, 1, "XX")
    assert [site.edit("accept", draft=draft).status for draft in (first, first, second)] == [
        200,
        200,
        409,
    ]
    assert len(chunkparse.read_treebank("mine.mrg")) == 1

    saved = opened(site, "trees")
    one, other = (changed(site, saved, "tag", 0, 1, tag) for tag in ("AA", "BB"))
    assert [site.edit("accept", draft=draft).status for draft in (one, other)] == [200, 409]
    assert "(AA Fog)" in Path("mine.mrg").read_text()


def test_a_tree_is_found_after_another_tab_has_split_one_before_it(site):
    Path("mine.psd").write_text(WITH_IDS)
    site.start(edit="mine.psd")
    last = changed(site, opened(site, "trees"), "tag", 0, 1, "VBN")
    assert (
        site.edit(
            "accept", draft=changed(site, opened(site, "trees", 1), "split-sentence", 2, 3)
        ).status
        == 200
    )
    assert site.edit("accept", draft=last).status == 200
    text = Path("mine.psd").read_text()
    assert text.endswith("( (IP-MAT (NP-SBJ *pro*) (VBN slept-sleep))\n  (ID LOG,1.2))\n")
    assert "(N home-home)" in text and len(chunkparse.read_treebank("mine.psd")) == 3


def test_a_model_that_takes_no_brackets_still_lets_a_tree_be_mended(site, paper_file):
    Path("raw.txt").write_text("The cook rowed the boat.")
    site.start("raw.txt", edit="mine.mrg", model=paper_file)
    selection = {"tree": 0, "start": 1, "end": 3, "bracket": None}
    command = {"name": "label", "selection": selection, "text": "XP", "reparses": True}
    answer = site.edit("change", draft=opened(site), command=command).json
    assert not answer["canReparse"]
    site.edit("accept", draft=answer["draft"])
    assert "(XP (NN cook) (VBD rowed))" in Path("mine.mrg").read_text()


def test_with_no_treebank_a_mended_tree_is_measured_in_the_place_of_the_old(site):
    site.start().upload("a.txt", "Fog came and rain fell. We left.")
    site.settled()
    first = site.ask("GET", "/api/trees").json["trees"][0]["id"]
    draft = changed(site, site.edit("open", sentence=first).json["draft"], "split-sentence", 3, 4)
    assert [site.edit("accept", draft=draft).status for _ in range(2)] == [200, 409]
    site.upload("b.mrg", site.ask("GET", "/download/trees.mrg").text)
    assert site.sizes() == {"a.txt": 3, "b.mrg": 3}
    _, mended, read_back = site.ask("GET", "/download/measures.csv").text.splitlines()
    assert mended.removeprefix("a.txt") == read_back.removeprefix("b.mrg")


def test_bad_labels_and_damaged_drafts_are_refused_and_nothing_is_written(site):
    Path("raw.txt").write_text("Fog came in.")
    site.start("raw.txt", edit="mine.mrg")
    draft = opened(site)
    selection = {"tree": 0, "start": 0, "end": 1, "bracket": None}
    for name, text in [
        ("label", "N P"),
        ("label", "TOP"),
        ("label", "NP-1"),
        ("tag", "-NONE-"),
        ("nap", ""),
    ]:
        command = {"name": name, "selection": selection, "text": text}
        assert site.edit("change", draft=draft, command=command).status == 400
    (tree,) = draft["trees"]
    crossing = [{**tree["brackets"][0], "start": start, "end": start + 2} for start in (0, 1)]
    for damage in ({"tokens": []}, {"tags": [1] * 4}, {"brackets": crossing}, {"fixed_tags": [9]}):
        assert site.edit("accept", draft=draft | {"trees": [tree | damage]}).status == 400
    assert site.ask("POST", "/api/editor/accept", "[").status == 400
    assert not Path("mine.mrg").exists()


def test_a_picture_with_letters_that_no_font_has_comes_with_a_warning(site):
    draft = asdict(Draft((draft_tree("(NP (NN \U00018b00))"),), Origin("", ("key",))))
    reply = site.start().ask("POST", "/download/draft.png", json.dumps({"draft": draft}))
    assert reply.data.startswith(b"\x89PNG") and "U%2B18B00" in reply.headers["x-warning"]


def test_a_treebank_among_the_text_is_refused_since_a_restart_would_lose_the_text(cli, paper_file):
    Path("raw").mkdir()
    Path("raw/a.txt").write_text("Fog came.")
    result = cli(
        "serve", "raw", "--edit", "raw/mine.mrg", "-m", paper_file, "--port", 0, "--no-browser"
    )
    assert (result.status, "outside that folder" in result.err) == (2, True)
