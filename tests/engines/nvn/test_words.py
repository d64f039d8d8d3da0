import json
import os
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.engines.nvn import words
from chunkparse.support.resources import bundled


@given(st.text("猫吃鱼的在了非常重视龘𠀀，。 \n\t\u3000\u0301\u200daé1,.%") | st.text(max_size=30))
def test_tokens_are_the_text_without_its_blanks(nvn, text):
    places = nvn.engine.token_places(text)
    edges = [edge for place in places for edge in place]
    tokens = [text[start:end] for start, end in places]
    assert edges == sorted(edges)
    assert all(token.split() == [token] for token in tokens)
    assert "".join(tokens) == words._BLANK.sub("", text)


def test_numbers_and_foreign_words_stay_whole(nvn):
    tree = nvn.parse("Zoë买了1,250.5克café")
    assert {("Zoë", "eng"), ("1,250.5", "m"), ("café", "eng")} <= set(
        zip(tree.tokens, tree.tags, strict=True)
    )


def test_the_dictionary_is_jiebas():
    ours = words.dictionary()._segmenter.tokenizer
    assert (ours.FREQ, ours.total) == ours.gen_pfdict(ours.get_dict_file())


@given(st.text("猫吃鱼的在了非常重视欧阳铮杭研龘𠀀，。 \r\nTc恤é12.%+-", max_size=40))
def test_the_segmenter_is_jiebas(text):
    ours = words.dictionary()._segmenter
    assert list(ours.cut(text)) == ours.tokenizer.lcut(text)


@pytest.mark.parametrize(
    "change",
    [
        lambda theirs: theirs.del_word("杭研"),
        lambda theirs: theirs.suggest_freq(("杭", "研"), tune=True),
    ],
)
def test_a_programs_own_use_of_jieba_changes_no_parse(nvn, monkeypatch, change):
    text = "他来到了杭研大厦。"
    before = nvn.parse(text)
    from jieba import Tokenizer, finalseg

    monkeypatch.setattr(finalseg, "Force_Split_Words", set())
    theirs = Tokenizer()
    theirs.FREQ, theirs.total, theirs.initialized = {"他": 100}, 100, True
    change(theirs)
    assert finalseg.Force_Split_Words == {"杭研"} <= set(before.tokens)
    assert nvn.parse(text) == before


def test_raw_text_its_tokens_and_its_tags_give_one_tree(nvn):
    tree = nvn.parse("欧阳铮铮的朋友反对这个计划。")
    assert nvn.parse(tree.tokens) == tree == nvn.parse(tree)


@pytest.mark.parametrize("tags", ["r v n", "PRON VERB NOUN", "PN VV NN"])
def test_given_tags_decide_and_are_kept(nvn, tags):
    tree = nvn.parse(list(zip(["他", "领导", "公司"], tags.split(), strict=True)))
    assert (tree.details["predicate"]["text"], tree.tags) == ("领导", tuple(tags.split()))


def test_a_missing_jieba_is_named(cli, nvn_file, monkeypatch):
    monkeypatch.setattr(words, "find_spec", lambda name: None)
    monkeypatch.setattr(words, "_shared", words.Jieba)
    for result in cli("train", "--recipe", "nvn"), cli("parse", "-m", nvn_file, stdin="猫吃鱼"):
        assert result.status == 1
        assert "chunkparse[zh]" in result.err
        assert "damaged" not in result.err


def test_parse_is_silent_and_writes_no_cache(nvn_file, tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "chunkparse", "parse", "-m", nvn_file, "--format", "json"],
        input="猫吃鱼。狗看门吗？".encode(),
        capture_output=True,
        cwd=bundled(),
        env=os.environ | {"TMPDIR": str(tmp_path)},
    )
    first, _ = map(json.loads, done.stdout.splitlines())
    assert (done.stderr, list(tmp_path.iterdir())) == (b"", [])
    assert first["object"] == {"start": 2, "end": 3, "text": "鱼"}
    assert len(first["rules"]) == len(first["phrases"])
