import base64
import hashlib
import html
import io
import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from chunkparse import Span, Tree
from chunkparse.drawing.latex import forest
from chunkparse.reports.tree_page.document import tree_page
from chunkparse.reports.tree_page.sentences import sentence_section
from chunkparse.trees.explanation import Reason
from tests.reports.test_page import FLAGS

TOKENS = ("<b>", "</template><script>", "&lt;{{7*7}}", "東京\"'")
SPANS = (("S", 0, 4, 2, 0.99), ("NP", 0, 2, 1, 0.7), ("VP", 2, 4, 2, 0.9), ("<img>", 3, 4, 3, 0.2))
TREE = Tree(TOKENS, ("DT", "NN", "VBD", "NN"), tuple(Span(*span) for span in SPANS))
EXAMPLE = {"before": "<i>", "after": "", "file": "<b>.mrg", "line": 3}
VOTER = {"edge": "opens", "representation": "IOB1", "class": "B-NP", "agrees": False}
FACTS = {
    "similar": [EXAMPLE | {"words": "<b>like", "label": "NP", "similarity": 0.9}],
    "neighbours": [EXAMPLE | VOTER | {"words": "voter", "distance": 0.5, "share": 1.0}],
}


def test_the_page_in_chromium(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    reason = Reason("votes: <i>", ("similar examples:", "  0.9 like"), FACTS)
    with tree_page(stream := io.BytesIO(), "<b>title", pattern="VP < <img>") as write:
        write(sentence_section(TREE, "<i>one", reasons=[reason] * 4))
        write(sentence_section(wide := replace(TREE, tokens=("w" * 200, *TOKENS[1:])), "wide"))
        write(sentence_section(wide, "three", wide.search("VP < VBD=verb")))
    # The page's own policy stays, so its script runs only if the policy's hash is right.
    script = Path(__file__).with_name("tree_probe.js").read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = stream.getvalue().decode().replace("script-src", f"script-src 'sha256-{digest}'")
    (file := tmp_path / "page.html").write_text(f"{page}<script>{script}</script>", "utf-8")
    options = [f"--user-data-dir={tmp_path / 'profile'}", "--window-size=500,900", "--dump-dom"]
    command = [chromium, *FLAGS, *options, file.as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    assert json.loads(html.unescape(re.search("<pre>(.*)</pre>", dom)[1])) == {
        "total": ["3 sentences match."],
        "stops": 3,
        "keys": ["S", "NP", "VP", "<img>", "VP", "NP", "<img>", None],
        "card": [
            *("NP <b> </template><script>", TOKENS[1], "0.70", "votes: <i>"),
            *("Similar examples", "<b>like", "Voters: the nearest training examples", "voter"),
        ],
        "chosen": ["NP"],
        "focused": "chosen",
        "closed": [[], "NP"],
        "words": list(TOKENS),
        "marked": [" ".join(TOKENS[2:])],
        "classes": [["VP"], ["VBD"], ["NP"] * 3, ["<img>"] * 3],
        "fills": 4,
        "foreign": 0,
        "requests": 0,
        "overflow": 0,
    }


def test_parse_writes_a_page_that_is_whole_even_after_bad_input(cli, paper_file):
    arguments = ("parse", "-m", paper_file, "--format", "html", "--input", "tagged")
    page = cli(*arguments, stdin="Rain/NN fell/VBD\n\n<b>/NN\n").out
    assert re.findall(r"<h2>([^<]*\d)", page) == ["Sentence 1, line 1", "Sentence 3, line 3"]
    assert "2 trees." in page and not re.search("<b>|https?:(?!//www.w3.org/2000/svg)", page)
    status, page, _ = cli(*arguments, stdin="Rain/NN\nuntagged\n")
    assert status == 1 and "1 tree. The run stopped" in page and page.endswith("</html>\n")


@pytest.mark.parametrize(("recipe", "shown"), [("memory", "Voters"), ("linear", "Features")])
def test_explain_also_writes_a_page(cli, recipe, shown):
    model = Path(__file__).parent.parent / "models" / "released" / "1" / f"{recipe}.model"
    printed = cli("explain", "-m", model, stdin="Rain fell.").out
    assert cli("explain", "-m", model, "--report", "why.html", stdin="Rain fell.").out == printed
    page = Path("why.html").read_text("utf-8")
    assert page.count(f"<caption>{shown}") == page.count("<template>") == printed.count("level ")
    assert cli("explain", "-m", model, "--report", "a", "-o", "a").status == 2


def test_latex_is_escaped(cli, paper_file):
    odd = Tree((r"\input{x}", "]=", "~^#$&_<"), ("PRP$", ",", "NN"), (Span("NP", 0, 2),))
    assert forest(odd).split("\n")[1] == (
        r"[TOP [NP [{PRP\$} [{\textbackslash{}input\{x\}}]] [{,} [{]=}]]] "
        r"[NN [{\textasciitilde{}\textasciicircum{}\#\$\&\_\textless{}}]]]"
    )
    out = cli("parse", "-m", paper_file, "--format", "latex", "--kbest", 1, stdin="Rain fell.").out
    assert out == (
        "% Tree 1\n\\begin{forest}\n"
        "[TOP [S [NP [NN [Rain]]] [VP [VBD [fell]]] [{.} [{.}]]]]\n\\end{forest}\n\n"
    )
