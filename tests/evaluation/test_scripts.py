"""Runs each script in evaluation/ on tiny data. A new script fails here until it is listed."""

import re
import shlex
import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.compatibility.interface import CONLLU, MODELS

ROOT = Path(__file__).parents[2]
LIBRARIES = {"common", "documents.typesetting", "kept", "parsers", "peers.opennlp", "timing"}
SCRIPTS = {
    ".".join(path.relative_to(ROOT / "evaluation").with_suffix("").parts)
    for path in ROOT.glob("evaluation/**/[!_]*.py")
} - LIBRARIES

ONCE = "--rounds 1 --seconds 0"
# Each script's arguments, in the folder that `data` fills, and a pattern for what it prints.
RUNS = {
    "ablations.cumulative": ("test.mrg", r"Both learners together \| \d"),
    "ablations.exact_search": ("test.mrg --folds 2 --seconds 0", r"\| exact \| \d"),
    "ablations.voting": ("test.mrg test.mrg", r"\| vote \| \d"),
    "documents.paper_layouts": ("sentences.txt --only none", "Whole and in order"),
    "fuzz": ("rcsg.model --seconds 1", r"'(refused|worked)': \d"),
    "papers.cascade_tables": ("test.mrg test.mrg", r"\| top S \| \d"),
    "papers.island_tables": ("train.mrg test.mrg", r"Table 4(?s:.*)\| Inside \| \d"),
    "papers.rcsg_held_out": ("", r"\| \d+ \| \d+ \| \d+ \|"),
    "papers.rcsg_table": ("sentences.txt", "Parsed 41 "),
    "peers.beside_crfsuite": (f"chunks.txt chunks.txt {ONCE}", r"\| CRFsuite \| \d"),
    "peers.beside_jieba": (f"gold.conllu {ONCE}", r"Second half(?s:.*)\| `nvn` \| 100"),
    "peers.beside_nltk": (f"train.mrg test.mrg --words 5 6 --sentences 1 --plain {ONCE}", "1 of 1"),
    "peers.beside_splitters": (f"test.mrg --wrap 40 {ONCE}", r"\| chunkparse \| 100"),
    "peers.beside_tgrep": (f"test.mrg {ONCE}", r"` \| (\d+) \|.*\n.*` \| \1 \|"),
    "peers.beside_timbl": (f"train.mrg test.mrg {ONCE}", r"\| none, k = 1 \| \d"),
    "peers.rcsg_atis": (f". {ONCE}", "2 of 2 parse counts are right"),
    "performance.beside_release": (
        f"{shlex.quote(str(ROOT))} test.mrg -m rcsg.model {ONCE}",
        r"\| (\d+) of \1 \|",
    ),
    "performance.cache": (f"sentences.txt -m rcsg.model {ONCE}", r"are the same(?s:.*)Full \| \d"),
    "performance.cores": (f"test.mrg rcsg.model {ONCE}", r"\| yes \|"),
    "performance.first_tree": (f"rcsg.model --first-runs 1 {ONCE}", r"`rcsg` \| \d.*\) \| \d"),
    "performance.growth": (f"paper.model {ONCE}", r"\| Sentences \| \d+ to \d+ \| `paper`"),
    "performance.peak_memory": ("rcsg.model --sentences 10", r"\| 10 \| \d"),
    "performance.scale": (f"test.mrg --test test.mrg -m paper.model {ONCE}", r"\| `paper` \| \d"),
    "performance.editor": (
        "test.mrg -m english-fast --length 7 --sentences 2",
        r"a new tree \| \d(?s:.*)Accepting \| \d",
    ),
    "performance.server": (
        f"test.mrg -m rcsg.model --requests 10 --corpus 50 {ONCE}",
        r"8 clients \| \d(?s:.*)\| 10 \| \d(?s:.*)EX\)` \| \d",
    ),
    "performance.tag_sets": (f"test.mrg --trees 15 --tags 40 {ONCE}", r"\| `linear` \| \d"),
    "performance.workers": (
        "sentences.txt test.mrg -m rcsg.model --characters 50 --rounds 1",
        r"\) \| yes",
    ),
    "syntax.annotator": ("test.mrg -m linear.model --trees 5", r"\| Parsing again \| \d"),
    "syntax.clause_kinds": ("test.mrg", r"\| `adverbial` \| 1 \|"),
    "syntax.complexity_error": ("train.mrg test.mrg -m paper.model", r"\| MLS \| \d"),
    "syntax.language_models": (
        ". --languages indonesian --models icon",
        r"\| `indonesian` \| 20 \| \d.* \| - \| - \| \d",
    ),
    "syntax.lemmas": (
        f"lemmas.conllu -m paper.model --timed paper.model {ONCE}",
        r"Verbs \| 1 \| 100",
    ),
    "syntax.planted_mistakes": ("train.mrg --mistakes 6", r"train.mrg` \| 1 \| 6 \| [1-3] "),
    "syntax.raw_text": (f". --languages indonesian {ONCE}", r"\| indonesian \| \d.* 100.00 \|"),
    "syntax.model_scores": ("test.mrg -m paper.model", r"\| `paper` \| `test.mrg` \| \d"),
}
TESTED_APART = {"corpora", "peers.beside_opennlp"}

NEEDS = {
    "peers.beside_crfsuite": ["pycrfsuite"],
    "peers.beside_jieba": ["jieba"],
    "peers.beside_splitters": ["pysbd", "spacy"],
    "performance.editor": ["uvicorn"],
    "performance.server": ["uvicorn"],
}
# Sizes that no flag sets, and how to cut them down.
SMALLER = {
    "performance.growth": {"_READINGS": lambda rows: [(*r[:2], 20, r[3]) for r in rows]},
}


@pytest.fixture
def data(cli, demo):
    models = [MODELS / f"{name}.model" for name in ("linear", "paper", "rcsg")]
    for path in (*demo.glob("*.mrg"), *models):
        shutil.copy(path, ".")
    Path("icon").mkdir()
    shutil.copy("train.mrg", "icon/train.mrg")
    shutil.copy("test.mrg", "icon/dev.mrg")
    shutil.copy("linear.model", "icon/indonesian.model")
    for name, text in {
        "chunks.txt": "The DT B-NP\ncook NN I-NP\nrows VBZ B-VP\n. . O\n\n" * 10,
        "gold.conllu": f"{CONLLU}\n" * 2,
        "lemmas.conllu": "1 They they _ PRP _ _ _ _ _\n2 waited wait _ VBD _ _ _ _ _".replace(
            " ", "\t"
        ),
        "sentences.txt": "The vase was broken .\n" * 41,
        "atis.cfg": "S -> S S | 'a'\n",
        "atis_sentences.txt": "2 : a a a\n0 : b\n",
    }.items():
        Path(name).write_text(text, "utf-8")


def status_of(main):
    try:
        main()
    except SystemExit as stopped:
        return stopped.code or 0
    return 0


def test_every_script_is_listed():
    assert RUNS.keys() | TESTED_APART == SCRIPTS


@pytest.mark.parametrize("script", sorted(RUNS))
def test_it_runs(script, data, monkeypatch, capsys):
    for package in NEEDS.get(script, ()):
        pytest.importorskip(package)
    if "timbl" in script and not shutil.which("timbl"):
        pytest.skip("timbl is not installed")
    module = import_module(f"evaluation.{script}")
    for name, smaller in SMALLER.get(script, {}).items():
        monkeypatch.setattr(module, name, smaller(getattr(module, name)))
    arguments, printed = RUNS[script]
    monkeypatch.setattr(sys, "argv", [script, *shlex.split(arguments)])
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    assert status_of(module.main) == 0
    out = capsys.readouterr().out
    assert re.search(printed, out), out
