"""Runs the examples of the README and of docs/. CONTRIBUTING.md has the rules and the markers."""

import doctest
import inspect
import re
import runpy
import shutil
from pathlib import Path

import pytest

import chunkparse
from tests import shell_examples

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"(?P<marker>^ *<!-- (?:needs (?:a corpus|a cluster|long training|a download)"
    r"|runs until stopped) -->\n\s*?)?"
    r"^(?P<indent> *)```(?P<kind>\w*)\n(?P<code>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)
CORPUS_FOLDER = re.compile(r"\$C/")
INLINE_SCRIPT = re.compile(r"`(python -m evaluation\.\S+\s[^`]*)`")
# What the examples take for the reader's own files.
USERS_FILES = {
    "essays/first.txt": "The boat was painted by the cook. She said that it was dry.\n",
    "essays/second.txt": "Rain fell on the harbour.\n",
    "answers.csv": "id,essay\n1,The dog waited.\n2,Rain fell.\n",
}


def run_examples(text, page, cli):
    names = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start("code"))
        code = re.sub(f"(?m)^{block['indent']}", "", block["code"])
        if block["kind"] == "python":
            program = compile("\n" * line + code, page, "exec")
            if not block["marker"]:
                exec(program, names)
        elif block["kind"] == "pycon":
            session = doctest.DocTestParser().get_doctest(code, names, page, page, line)
            for example in session.examples:
                compile(example.source, page, "single")
            if not block["marker"]:
                runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
                assert not runner.run(session, clear_globs=False).failed, f"{page}:{line}"
                names = session.globs
        elif block["kind"] in ("", "sh", "bash", "console") and shell_examples.is_shell(code):
            for command, shown in shell_examples.commands(code):
                shell_examples.check(command)
                if not (block["marker"] or CORPUS_FOLDER.search(code)):
                    shell_examples.run(command, shown, cli)
    for command in INLINE_SCRIPT.findall(text):
        shell_examples.check(command)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, cli):
    text = page.read_text("utf-8")
    if "import spacy" in text:  # an older install of this checkout lacks the entry point
        pytest.importorskip("chunkparse.adapters.spacy_factory")
    if "train --recipe nvn" in text:
        pytest.importorskip("jieba")
    for folder in ("data", "features", "training"):
        shutil.copytree(ROOT / folder, folder)
    for name, content in USERS_FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(content, "utf-8")
    run_examples(text, str(page), cli)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("```python\n1 / 0\n```", ZeroDivisionError),
        ("```pycon\n>>> 1\n2\n```", AssertionError),
        ("```\necho a | chunkparse parse -m missing.model\n```", AssertionError),
        ("```\n$ echo a\nb\n```", AssertionError),
    ],
)
def test_a_wrong_example_fails_unless_it_is_marked(text, fault, cli):
    with pytest.raises(fault):
        run_examples(text, "page", cli)
    run_examples(f"<!-- needs a corpus -->\n{text}", "page", cli)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("python\nif", "syntax"),
        ("\nchunkparse prase", "no such command"),
        ("\necho a | chunkparse parse --bean 1", "No such option"),
        ("\nchunkparse parse --format yaml", "yaml"),
        ("\nchunkparse train a.mrg --recipe paper --set levels.kk=1", "levels.kk"),
        ("\npython -m evaluation.ablations.voting a b --folds 2", "2"),
        ("\nmake tests", "tests"),
        ("\npip install '.[chinese]'", "chinese"),
    ],
)
def test_a_marked_example_is_still_checked(block, message, cli):
    with pytest.raises((Exception, SystemExit), match=message):
        run_examples(f"<!-- needs long training -->\n```{block}\n```", "page", cli)


def test_the_python_page_has_the_whole_interface():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    methods = [
        name
        for kind in (chunkparse.Model, chunkparse.Tree)
        for name, member in inspect.getmembers(kind)
        if not name.startswith("_") and (inspect.isfunction(member) or type(member) is property)
    ]
    assert not [n for n in [*chunkparse.__all__, *methods] if not re.search(rf"[`.]{n}\b", text)]


def test_the_reference_pages_are_those_that_the_code_gives():
    for name, page in runpy.run_path(str(ROOT / "docs/generate_reference.py"))["PAGES"].items():
        assert (ROOT / "docs" / name).read_text("utf-8") == page(), "run: make reference"


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`\n]*`", "code", prose(page))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_row_of_a_table_has_all_its_cells_and_no_more(page):
    for table in re.findall(r"(?m)(?:^\|.*\n)+", prose(page)):
        widths = {len(re.findall(r"(?<!\\)\|", row)): row for row in table.splitlines()}
        assert len(widths) == 1, widths


def test_only_the_readme_says_how_to_install():
    assert [page.name for page in PAGES if "pip install" in page.read_text("utf-8")] == [
        "README.md"
    ]


def test_papers_are_called_by_name():
    sources = [*PAGES, *ROOT.glob("chunkparse/**/*.py"), *ROOT.glob("training/*.toml")]
    unnamed = re.compile(r"\b[Tt]he\s+papers?\b")
    assert [path.name for path in sources if unnamed.search(path.read_text("utf-8"))] == []


def test_the_citation_has_this_version():
    assert f"\nversion: {chunkparse.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
