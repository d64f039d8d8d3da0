"""The editor, driven in Chromium."""

import errno
import os
from pathlib import Path

import pytest

import chunkparse

expect = pytest.importorskip("playwright.sync_api").expect

TELESCOPE = "I saw the man with the telescope."
OLD_TREES = (
    "( (S (NP-SBJ (-NONE- *))\r\n     (VP (VB Row) (NP-DIR (NN home))))  )\r\n"
    "( (S (NP-SBJ (NNS Gulls))   (VP (VBD flew))) )\r\n"
)


def keys(page, *presses):
    """Press them at once, as a quick typist does, and wait until all have had their turn."""
    for press in presses:
        page.keyboard.press(press)
    expect(page.locator("#canvas")).to_have_attribute("aria-busy", "false")


def label(name):
    return ["l", *name, "Enter"]


def labels(page):
    return page.locator("#canvas .bracket > text")


def started(site, page, text, treebank="mine.mrg"):
    Path("raw.txt").write_text(text)
    page.goto(site.start("raw.txt", edit=treebank).url)
    expect(page.locator("#canvas")).to_be_focused()
    return page


def saved(file="mine.mrg"):
    return [str(tree) for tree in chunkparse.read_treebank(file)]


def sentence(page):
    return page.locator("#draft-text strong")


def test_words_get_a_label_and_the_parser_redoes_the_rest(site, page):
    started(site, page, TELESCOPE)
    before = labels(page).all_text_contents()
    stretch = ["Home", "ArrowRight", "ArrowRight", *["Shift+ArrowRight"] * 3]
    # The label is found in any case, and a bracket that crosses the parser's own is still kept.
    keys(page, *stretch, *label("np"))
    expect(page.locator("#selection")).to_have_text(
        "“the man with the”: NP, noun phrase. Fixed by you."
    )
    keys(page, "u")
    expect(labels(page)).to_have_text(before)
    keys(
        page,
        *stretch,
        "Shift+ArrowRight",
        *"NP",
        "Enter",
        "u",
        "y",
        "End",
        "ArrowLeft",
        "t",
        *"NNP",
        "Enter",
    )
    expect(page.locator("#canvas g.fixed > text")).to_have_text(["NNP", "NP"])
    page.reload()  # the draft and its history are still there
    expect(page.locator("#unsaved")).to_have_text("Changed, and not yet accepted.")
    keys(page, "a")
    expect(page.locator("#nothing-open")).to_contain_text("No sentence is waiting")
    assert saved() == [
        "(TOP (S (NP (PRP I)) (VP (VBD saw) (NP (NP (DT the) (NN man)) "
        "(PP (IN with) (NP (DT the) (NNP telescope))))) (. .)))"
    ]
    tab = page.get_by_role("tab", name="Trees")
    tab.click()
    expect(page.locator("#summary")).to_have_text("2 sentences in 2 files.")


def test_a_reading_a_new_label_a_removal_and_a_move_with_the_pointer(site, page):
    started(site, page, TELESCOPE)
    before = page.locator("#canvas").inner_html()
    page.get_by_role("button", name="Readings").click()
    expect(page.locator("#readings li").first).to_contain_text("[")
    keys(page, "1")
    assert page.locator("#canvas").inner_html() != before
    keys(page, "u")

    page.get_by_label("the parser redoes").uncheck()
    words = page.locator("#canvas .words text")
    words.nth(5).click()
    words.nth(6).click(modifiers=["Shift"])
    keys(page, "ArrowUp", *label("TOOL"))
    expect(page.locator("#canvas g.fixed > text")).to_have_text(["TOOL"])
    expect(page.locator("#editor-news")).to_have_text("TOOL is a new label.")
    page.get_by_role("button", name="Start →").click()
    expect(page.locator("#selection")).to_contain_text("“telescope”: TOOL")
    labels(page).filter(has_text="PP").click()
    page.get_by_role("button", name="Remove", exact=True).click()
    expect(labels(page).filter(has_text="PP")).to_have_count(0)
    keys(page, "a")
    expect(page.locator("#treebank-size")).to_have_text("mine.mrg has 1 tree.")
    assert "(IN with) (DT the) (TOOL (NN telescope))" in saved()[0]
    keys(page, "p", "l", "T")  # the treebank's own label is now offered
    expect(page.locator("#choices .key")).to_have_text(["T", "TOOL"])
    keys(page, "Escape")
    page.get_by_role("button", name="Take it out of the treebank").click()
    expect(page.locator("#treebank-size")).to_have_text("mine.mrg has 0 trees.")


def test_split_and_joined_sentences_and_skipped_ones_stay_done_after_a_restart(site, page):
    started(
        site, page, "We left at dawn the fog lifted. It was in No. Ten.\n\nWe met\n\nin New York."
    )
    while "We left" not in sentence(page).inner_text():
        page.locator("#queue-entries").get_by_text("We left").click()
        expect(sentence(page)).to_contain_text("We left")
    keys(page, "Home", *["ArrowRight"] * 4, "b")
    expect(sentence(page)).to_have_text("We left at dawn ¶ the fog lifted.")
    keys(page, "a")
    expect(page.locator("#treebank-size")).to_have_text("mine.mrg has 2 trees.")
    if sentence(page).inner_text() != "We met":
        page.locator("#queue-entries").get_by_text("We met").click()
    expect(sentence(page)).to_have_text("We met")
    keys(page, "m", "ArrowRight", "j", "Enter")
    expect(sentence(page)).to_have_text("We met in New_York.")
    keys(page, "s")
    page.locator("#prompt-text").fill("New Yolk")
    keys(page, "Enter")
    expect(page.locator("#editor-fault")).to_contain_text("Only spaces may change")
    keys(page, "a")
    expect(page.locator("#treebank-size")).to_have_text("mine.mrg has 3 trees.")
    expect(sentence(page)).to_contain_text("It was in")
    assert [" ".join(tree.tokens) for tree in chunkparse.read_treebank("mine.mrg")] == [
        *("We left at dawn", "the fog lifted .", "We met in New_York ."),
    ]

    site.start("raw.txt", edit="mine.mrg")
    waiting = site.edit("queue", kind="text").json["entries"]
    assert " ".join(sorted(entry["text"] for entry in waiting)) == "It was in No. Ten."
    for _ in waiting:
        keys(page, "n")
    expect(page.locator("#nothing-open")).to_contain_text("No sentence is waiting")
    site.start("raw.txt", edit="mine.mrg")
    page.reload()
    expect(page.locator("#queue-size")).to_have_text("0 waiting.")
    page.get_by_role("button", name="skipped again").click()
    expect(page.locator("#canvas")).to_be_visible()


def test_a_mended_tree_keeps_its_annotation_and_the_others_their_bytes(site, page):
    Path("mine.mrg").write_bytes(OLD_TREES.encode())
    page.goto(site.start(edit="mine.mrg").url + "#queue=trees")
    expect(sentence(page)).to_have_text("Gulls flew")
    keys(page, "a")
    expect(sentence(page)).to_have_text("Row home")
    assert Path("mine.mrg").read_bytes() == OLD_TREES.encode()
    expect(page.get_by_label("the parser redoes")).not_to_be_checked()
    keys(page, "End", "ArrowUp", *label("ADVP"), "a")
    expect(page.locator("#nothing-open")).to_contain_text("no more trees")
    assert Path("mine.mrg").read_bytes() == OLD_TREES.replace("NP-DIR", "ADVP-DIR").encode()


def test_a_doubt_of_the_check_is_shown_and_its_suggestion_followed(site, page):
    nouns = [
        "cook",
        "dog",
        "gull",
        "seal",
        "mate",
        "crew",
        "cat",
        "boy",
        "girl",
        "owl",
        "rat",
        "fox",
    ]
    right = "".join(
        f"(S (NP (DT The) (NN {noun})) (VP (VBD sat) (PP (IN on) (NP (DT the) (NN {place})))))\n"
        for noun in nouns
        for place in ("deck", "pier", "rock")
    )
    Path("mine.mrg").write_text(right.replace("(PP", "(ADJP", 1))
    page.goto(site.start(edit="mine.mrg").url)
    expect(page.locator("#doubts")).to_contain_text("PP")
    expect(page.locator("#selection")).to_contain_text("“on the deck”: ADJP")
    keys(page, "1", "a")
    expect(page.locator("#editor-news")).to_contain_text("Saved 1 tree in mine.mrg, line 1")
    assert Path("mine.mrg").read_text() == right


def test_nothing_is_lost_to_a_full_disk_or_to_another_program(site, page, monkeypatch):
    Path("mine.mrg").write_bytes(OLD_TREES.encode())
    started(site, page, "Fog came.")

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patched:
        patched.setattr(os, "fsync", full)
        keys(page, "a")
        expect(page.locator("#editor-fault")).to_contain_text("No space left on device")
    assert Path("mine.mrg").read_bytes() == OLD_TREES.encode()

    changed = OLD_TREES.replace("Gulls", "Terns").encode()
    Path("mine.mrg").write_bytes(changed)
    keys(page, "a")
    expect(page.locator("#editor-fault")).to_contain_text("changed by another program")
    assert Path("mine.mrg").read_bytes() == changed
    page.get_by_role("button", name="Read it again").click()
    expect(page.locator("#changed-on-disk")).to_be_hidden()
    keys(page, "a")
    expect(page.locator("#treebank-size")).to_have_text("mine.mrg has 3 trees.")
    assert Path("mine.mrg").read_bytes().startswith(changed)
    assert sorted(path.name for path in Path().iterdir()) == ["mine.mrg", "raw.txt"]


def test_with_no_treebank_a_tree_is_mended_drawn_and_downloaded(site, page, downloaded):
    page.goto(site.start().url)
    page.locator("#text").fill("( (S (NP-SBJ (-NONE- *)) (VP (VB Row) (NP-DIR (NN home)))))")
    page.get_by_role("button", name="Parse").click()
    page.get_by_role("button", name="Mend or redraw").click()
    expect(page.locator("#canvas")).to_be_focused()
    keys(page, "End", "ArrowUp", *label("ADVP"))
    page.get_by_text("Draw and download").click()
    mended = b"(TOP (S (NP-SBJ (-NONE- *)) (VP (VB Row) (ADVP-DIR (NN home)))))\n"
    assert downloaded(page.get_by_role("button", name="brackets")) == mended
    plain = downloaded(page.locator("#download-draft-svg"))
    page.get_by_label("Style").select_option("textbook")
    expect(page.locator("#preview img")).to_be_visible()
    assert downloaded(page.locator("#download-draft-svg")) != plain
    assert downloaded(page.locator("#download-draft-png")).startswith(b"\x89PNG")
    page.get_by_role("button", name="Accept").click()
    expect(page.locator("#editor-news")).to_contain_text("The corpus now has this tree")
    page.get_by_role("tab", name="Trees").click()
    assert downloaded(page.locator("#download-trees")) == mended
    assert not list(Path().iterdir())
