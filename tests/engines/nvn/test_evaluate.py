import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.formats.treebanks.conllu import Dependencies, read_conllu
from chunkparse.scoring.gold_roles import gold_roles
from chunkparse.scoring.role_scores import RoleScores, characters


def conllu(sentence):
    """From `word/TAG/head/relation ...`."""
    rows = (item.split("/") for item in sentence.split())
    lines = (
        f"{n}\t{word}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\tSpaceAfter=No\n"
        for n, (word, tag, head, relation) in enumerate(rows, 1)
    )
    return "".join(lines) + "\n"


SIMPLE = conllu("猫/NOUN/2/nsubj 吃/VERB/0/root 鱼/NOUN/2/obj 。/PUNCT/2/punct")
RELATIVE = conllu(
    "他/PRON/2/nsubj 买/VERB/4/acl 的/PART/2/mark 书/NOUN/7/nsubj 是/AUX/7/cop "
    "历史/NOUN/7/nmod 小说/NOUN/0/root"
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SIMPLE, {"subject": (0, 1), "predicate": (1, 2), "object": (2, 3)}),
        (RELATIVE, {"subject": (0, 4), "predicate": (4, 5), "object": (5, 7)}),
        (
            conllu("鱼/N/3/nsubj:pass 猫/N/3/nsubj 吃/V/0/root"),
            {"subject": (0, 1), "predicate": (2, 3)},
        ),
        (conllu("说/V/0/root 他/N/3/nsubj 来/V/1/ccomp"), {"predicate": (0, 1), "object": (1, 3)}),
        (conllu("来/V/2/ccomp 说/V/0/root"), {"predicate": (1, 2)}),
        (
            conllu("是/V/2/cop 猫/N/0/root 狗/N/2/conj 跑/V/2/parataxis"),
            {"predicate": (0, 1), "object": (1, 3)},
        ),
    ],
)
def test_gold_roles(text, expected):
    assert gold_roles(*read_conllu(text, "f")) == expected


def test_offsets_ignore_segmentation_and_punctuation():
    one = characters(["“", "北京", "大学", "”", "在"], {"subject": (0, 4), "object": (3, 4)})
    assert one == characters(["“北", "京大 学", "”在"], {"subject": (0, 2)}) == {"subject": (0, 4)}


def test_scores_by_hand():
    scores = RoleScores()
    gold = {"subject": (0, 2), "predicate": (2, 3), "object": (4, 6)}
    scores.add(gold, {"subject": (0, 2), "predicate": (2, 4), "object": (4, 5)}, True)
    scores.add(gold, {"subject": (4, 6)}, False)
    found = scores.to_dict()
    expected = {"coverage": 50, "precision": 50, "f1": 40, "unlabelled_f1": 60, "exact_f1": 20}
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_ranges_empty_nodes_and_comments_are_no_words():
    extra = "\t_" * 9 + "\n"
    text = f"# newdoc\n\n# text = 猫 吃鱼。\n1-2{extra}{SIMPLE.rstrip()}\n4.1{extra}"
    (sentence,) = read_conllu(text, "f")
    assert (sentence.text, sentence.heads, sentence.source.line) == ("猫 吃鱼。", (1, -1, 1, 1), 5)


@given(st.lists(st.integers(0, 6), min_size=1, max_size=6), st.data())
def test_any_heads_are_refused_or_give_roles_within_the_sentence(heads, data):
    relations = st.sampled_from(["nsubj", "obj", "cop", "ccomp", "conj"])
    (read,) = read_conllu(conllu(" ".join(f"字/X/{h}/{data.draw(relations)}" for h in heads)), "f")
    reached = {0}
    for _ in heads:
        reached |= {word for word, head in enumerate(heads, 1) if head in reached}
    assert isinstance(read, Dependencies) == (heads.count(0) == 1 and len(reached) > len(heads))
    if isinstance(read, Dependencies):
        assert all(0 <= start < end <= len(heads) for start, end in gold_roles(read).values())


@pytest.mark.parametrize("options", [(), ("--gold-tags",)])
def test_evaluate_scores_the_model_and_the_baseline(cli, nvn_file, options):
    Path("gold.txt").write_text(SIMPLE + RELATIVE, "utf-8")
    (result,) = json.loads(cli("evaluate", "gold.txt", "-m", nvn_file, "--json", *options).out)
    assert (result["sentences"], result["coverage"], result["f1"]) == (2, 100, 100)
    assert result["baseline"]["f1"] == 50


def test_the_table_and_the_csv(cli, nvn_file):
    Path("gold.conllu").write_text(SIMPLE, "utf-8")
    assert "Leftmost verb" in cli("evaluate", ".", "-m", nvn_file, "--csv", "out.csv").out
    assert Path("out.csv").read_text().splitlines()[1].endswith("subject,1,1,1,100.0,100.0,100.0")


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (SIMPLE.replace("\t", " "), "g.conllu:6: CoNLL-U has 10 columns"),
        (SIMPLE.replace("\t0\t", "\t_\t"), "g.conllu:7: the head, '_'"),
        (SIMPLE.replace("\t0\t", "\t1\t"), "g.conllu:6: this sentence has 0 roots"),
        (SIMPLE.replace("\t2\tobj", "\t9\tobj"), "g.conllu:8: this word's heads"),
        (SIMPLE.rstrip() + "\n" + SIMPLE, "g.conllu:10: the ID is '1', not 5"),
    ],
)
def test_a_bad_sentence_is_named_or_skipped(cli, nvn_file, bad, message):
    Path("g.conllu").write_text(SIMPLE + bad, "utf-8")
    status, _, err = cli("evaluate", "g.conllu", "-m", nvn_file)
    assert status == 1
    assert message in err
    assert "Read 1 sentence" in cli("evaluate", "g.conllu", "-m", nvn_file, "--skip-bad").err


def test_what_does_not_go_with_conllu_is_refused(cli, nvn_file, paper_file, demo):
    Path("g.conllu").write_text(SIMPLE, "utf-8")
    for arguments, message in [
        (("-m", paper_file), "finds no subjects"),
        (("-m", nvn_file, "--report", "r.html"), "--report is for treebanks"),
        (("-m", nvn_file, demo), "Evaluate each kind alone"),
        (("-m", nvn_file, "--csv", "g.conllu"), "also an input"),
    ]:
        status, _, err = cli("evaluate", "g.conllu", *arguments)
        assert status == 2
        assert message in err


def test_coverage_and_the_lead_over_the_baseline(corpora, cli, nvn_file):
    gold = corpora / "ud-chinese" / "dev.conllu"
    (result,) = json.loads(cli("evaluate", gold, "-m", nvn_file, "--json").out)
    assert result["coverage"] >= 99
    assert result["f1"] >= 65.3  # the manual gives each half's, and their mean is about 66
    assert result["f1"] >= result["baseline"]["f1"] + 10


@pytest.mark.parametrize("comment", ["", "# text = Voy al mar.\n"])
def test_a_multiword_token_keeps_its_raw_text(comment):
    def row(number, form, head="_", misc="_"):
        return f"{number}\t{form}\t_\tX\t_\t_\t{head}\tdep\t_\t{misc}\n"

    rows = [row(1, "Voy", 0), row("2-3", "al"), row(2, "a", 4), row(3, "el", 4)]
    rows += [row(4, "mar", 1, "SpaceAfter=No"), row(5, ".", 1)]
    (sentence,) = read_conllu(comment + "".join(rows), "f")
    assert sentence.text == "Voy al mar."
    assert (sentence.words[1:3], sentence.written[1:3]) == (("a", "el"), ("a", "l"))


def test_a_beam_is_not_ignored_in_silence(cli, nvn_file):
    Path("g.conllu").write_text(SIMPLE, "utf-8")
    assert "one analysis" in cli("evaluate", "g.conllu", "-m", nvn_file, "--beam", 4).err
    assert "one analysis" not in cli("evaluate", "g.conllu", "-m", nvn_file).err
