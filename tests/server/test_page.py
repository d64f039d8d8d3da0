"""The page's trees, search and table, driven in Chromium."""

import csv
import io
import zipfile
from pathlib import Path

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

MEMORY = Path(__file__).parents[1] / "models/released/1/memory.model"
ESSAYS = {
    "first.txt": "The cook rowed the boat. The dog waited in the fog.",
    "second.txt": "The cook said that the dog waited.",
}
HOSTILE = "<img src=x onerror=alert(1)>"
LONG = "We saw " + ", ".join(f"the boat number {n}" for n in range(12)) + " and a walrus."


def write_files(folder, texts):
    for name, text in texts.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text, "utf-8")


@pytest.fixture
def essays(site, page):
    write_files("essays", ESSAYS)
    page.goto(site.start("essays").url)
    expect(page.locator("#drawn section")).to_have_count(3)
    return page


def add_files(page, files):
    given = [{"name": name, "mimeType": "x/y", "buffer": data} for name, data in files.items()]
    page.locator("#files").set_input_files(given)


def rows_of(data):
    return list(csv.DictReader(io.StringIO(data.decode())))


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def test_typing_the_grounds_and_the_levels_by_keyboard(site, page, downloaded):
    page.goto(site.start(model=MEMORY).url)
    page.keyboard.press("Tab")
    page.keyboard.insert_text(f"The cook's dog didn't wait. {HOSTILE}")
    page.keyboard.press("Control+Enter")
    tree = page.locator("#drawn section").first
    expect(tree.locator(".text")).to_contain_text("The cook's dog didn't wait.")
    expect(page.locator("#drawn")).to_contain_text("onerror=alert(1)>")

    tree.locator(".bracket").first.focus()
    page.keyboard.press("ArrowDown")
    card = page.locator("aside")
    expect(card).to_contain_text("Voters: the nearest training examples")
    expect(card.locator(".lead")).to_contain_text("This is a noun phrase (NP). Its head")
    expect(card).to_contain_text("of the chance that this bracket is right")
    # On a phone there is no row of headings, so each cell names its column.
    share = card.locator("td[data-heading=Share]").first
    assert "Share" in share.evaluate("cell => getComputedStyle(cell, '::before').content")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    expect(card.get_by_role("button", name="Close")).to_be_focused()
    page.keyboard.press("Enter")
    expect(card).to_be_hidden()
    expect(tree.locator(".bracket").nth(1)).to_be_focused()
    expect(tree.locator(".meanings")).to_contain_text("DT determiner")

    tree.get_by_role("slider").press("Home")
    expect(tree.locator(".bracket:not(.above-level)")).to_have_count(0)
    page.keyboard.press("ArrowRight")
    base = tree.locator('.bracket[data-level="0"]').count()
    expect(tree.locator(".bracket:not(.above-level)")).to_have_count(base)
    expect(tree.locator(".items .key")).to_have_count(base)
    assert downloaded(tree.get_by_text("SVG")).startswith(b"<svg ")
    assert b"\\begin{forest}" in downloaded(tree.get_by_text("LaTeX"))


def test_an_empty_box_gives_the_sample_only_until_something_was_typed(site, page):
    page.goto(site.start().url)
    expect(page.locator("#no-trees")).to_be_visible()
    page.get_by_role("button", name="Parse").click()
    expect(page.locator("#drawn .text")).to_contain_text("The ferry that we boarded")
    page.locator("#drawn .bracket > text").first.click()
    expect(page.locator("aside")).to_contain_text("The ferry")

    page.locator("#text").fill("Gulls flew.")
    page.get_by_role("button", name="Parse").click()
    expect(page.locator("#drawn .text")).to_have_text("Gulls flew.")
    expect(page.locator("aside")).to_be_hidden()  # the old bracket's card has gone with its tree
    page.locator("#text").fill("")
    page.get_by_role("button", name="Parse").click()
    expect(page.locator("#fault")).to_contain_text("There is no text")
    expect(page.locator("#drawn .text")).to_have_text("Gulls flew.")
    page.get_by_role("button", name="Dismiss").click()
    expect(page.locator("#fault")).to_be_hidden()


def test_searching_as_one_types(essays, downloaded):
    page = essays
    page.get_by_role("tab", name="Trees").press("ArrowRight")
    page.locator("#pattern").fill("NP < DT " * 30 + "< (NN < dog")
    expect(page.locator("#pattern-fault")).to_contain_text("Column ")
    expect(page.locator("#pattern-fault .caret")).to_be_in_viewport()
    page.locator("#pattern").fill("np < (nn < dog)")
    page.locator("#hint").get_by_role("button", name="NP < (NN < dog)").click()
    expect(page.locator("#found")).to_have_text("2 matches in 2 files")
    expect(page.locator("#concordance mark")).to_have_text(["The dog", "the dog"])
    page.get_by_role("button", name="first.txt:1", exact=True).press("ArrowDown")
    expect(page.locator("#matched-tree .text")).to_have_text(ESSAYS["second.txt"])
    expect(page.locator("#matched-tree g.matched > text")).to_have_text("NP")
    rows = rows_of(downloaded(page.locator("#download-matches-csv")))
    assert [row["text"] for row in rows] == ["The dog", "the dog"]
    page.locator("#named").select_option(label="That-clauses")
    expect(page.locator("#concordance mark")).to_have_text(["that the dog waited"])

    # A file can be removed on any tab, and its tree goes with it.
    page.locator("#file-list-summary").click()
    page.get_by_role("button", name="Remove essays/second.txt").click()
    expect(page.locator("#found")).to_have_text("0 matches in 0 files")
    expect(page.locator("#matched-tree section")).to_have_count(0)


def test_lemmas_counts_rates_details_and_a_sample(essays, downloaded):
    page = essays
    tab(page, "Search")
    page.locator("#pattern").fill("VP < (/^VB/=verb < {lemma:/^(wait|row)$/})")
    expect(page.locator("#found")).to_have_text("3 matches in 2 files")
    page.get_by_text("Counts and rates").click()
    page.locator("#per").select_option("1000")
    expect(page.locator("#counts tbody tr").first.locator("> *")).to_have_text(
        ["first.txt", "2", "11", "181.82"]
    )
    page.locator("#count-by").select_option("verb.lemma")
    expect(page.locator("#counts tbody th")).to_have_text(["wait", "row"])
    page.get_by_label("Details of named nodes").check()
    expect(page.locator("#concordance tbody tr").first.locator(".detail")).to_have_text(
        ["VBD", "rowed", "VBD", "row", "1"]
    )
    page.locator("#sample").fill("2")
    expect(page.locator("#matches-range")).to_have_text("1–2 of 2")
    assert len(rows_of(downloaded(page.locator("#download-matches-csv")))) == 2


def test_a_long_tree_fits_and_zooms_and_its_match_is_on_the_screen(site, page):
    write_files("texts", {f"{n:02}.txt": "A seal swam." for n in range(40)} | {"z.txt": LONG})
    page.goto(site.start("texts").url + "#tab=search&pattern=NN+<+seal|walrus")
    expect(page.locator("#found")).to_have_text("41 matches in 41 files")
    page.get_by_text("Counts and rates").click()
    expect(page.locator("#counts tbody tr")).to_have_count(41)
    assert page.locator("#counts-box").bounding_box()["height"] < 400
    page.get_by_role("button", name="z.txt:1").click()
    expect(page.locator("#matched-tree .text")).to_contain_text("walrus")
    expect(page.locator("#matched-tree .marked")).to_be_in_viewport()
    expect(page.locator("#matched-tree .words text").first).not_to_be_in_viewport()
    page.get_by_role("button", name="Fit").click()
    expect(page.locator("#matched-tree .words text").first).to_be_in_viewport()
    page.get_by_role("button", name="Zoom in").click()
    assert page.locator("#matched-tree svg").bounding_box()["width"] > 400


def test_the_table_sorts_with_its_download_and_a_count_shows_its_phrases(site, essays, downloaded):
    page = essays
    site.upload("first.txt", "")  # an empty essay, whose name is also that of another file
    tab(page, "Complexity")
    names = ["essays/first.txt", "essays/second.txt", "first.txt"]
    expect(page.locator("#indices tbody th")).to_have_text(names)
    page.get_by_role("button", name="MLS").click()
    names = ["essays/second.txt", "essays/first.txt", "first.txt"]
    expect(page.locator("#indices tbody th")).to_have_text(names)
    expect(page.locator("#plot .length")).to_have_count(3)
    rows = rows_of(downloaded(page.locator("#download-measures-csv")))
    assert [(row["file"], row["W"]) for row in rows] == list(
        zip(names, ("7", "11", "0"), strict=True)
    )

    page.locator("#indices-box").evaluate("box => box.scrollLeft = 500")
    corner, below = (page.locator(f"#indices {part} th").first for part in ("thead", "tbody"))
    assert corner.bounding_box()["x"] == below.bounding_box()["x"] > 0

    column = page.locator("#indices thead th").all_inner_texts().index("DC")
    page.locator("#indices tbody tr").first.locator("> *").nth(column).get_by_role("button").click()
    expect(page.locator("#concordance mark")).to_have_text(["that the dog waited"])
    (row,) = rows_of(downloaded(page.locator("#download-matches-csv")))
    assert 0 < float(row["confidence"]) <= 1


def test_files_of_several_kinds_and_a_bad_one(essays, downloaded):
    page = essays
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a/b.html", "<p>The dog <b>waited</b>.</p>")
    files = {
        "gold.mrg": b"( (S (NP-SBJ (NNS Gulls)) (VP (VBD flew))))\n",
        f"{HOSTILE}.txt": b"The cook rowed the boat.",
        "more.zip": packed.getvalue(),
        "page.xml": b"<?xml version='1.0'?><a>Text</a>",
        "photo.png": b"\x89PNG\r\n",
    }
    add_files(page, files)
    expect(page.locator("#summary")).to_have_text("6 sentences in 5 files.")
    expect(page.locator("#failures")).to_have_text("2 files could not be read.")
    expect(page.locator("#remarks li").first).to_contain_text("photo.png: this is not a text file")
    expect(page.locator("#remarks li").first).to_be_visible()
    expect(page.locator("header")).not_to_contain_text("--")
    page.get_by_role("button", name="Remove photo.png").click()
    expect(page.locator("#remarks")).not_to_contain_text("photo.png")
    page.get_by_role("button", name="Clear the notes").click()
    expect(page.locator("#remarks")).to_be_hidden()

    page.locator("#file").select_option("gold.mrg")
    expect(page.locator("#drawn .bracket > text")).to_have_text(["S", "NP-SBJ", "VP"])
    trees = downloaded(page.locator("#download-trees"))
    assert trees == b"(TOP (S (NP-SBJ (NNS Gulls)) (VP (VBD flew))))\n"


def test_a_table_is_asked_about_by_its_headings_and_other_files_are_not(site, page):
    page.goto(site.start().url + "#tab=measures")
    table = (
        "student,draft,final\n"
        "007,We rowed to the island.,We rowed there at dawn. It was cold.\n"
        "008,The fog came in early.,\n"
    )
    add_files(page, {"class.csv": table.encode(), "notes.txt": b"Rain fell."})
    expect(page.locator("#file-rows")).to_contain_text("needs a column")
    page.get_by_label("The text is in the column").select_option(label="final")
    page.get_by_role("checkbox", name="student").check()
    page.get_by_role("button", name="Use these columns").click()
    expect(page.locator("#summary")).to_have_text("3 sentences in 2 files.")
    expect(page.locator("#column-question form")).to_have_count(0)
    expect(page.locator("#indices tbody tr > :nth-child(3)")).to_have_text(["007", "008", "-"])
    expect(page.locator("#indices tbody tr > :nth-child(4)")).to_have_text(["8", "0", "2"])


def test_a_dropped_folder_is_read(site, page, tmp_path):
    files = {"b/ana.txt": "Fog came.", "a/ana.txt": "Rain fell.", ".hidden": "No.", "README": "No."}
    write_files("class", files)
    page.goto(site.start().url)
    expect(page.locator("#no-trees")).to_be_visible()
    # Only the browser's own protocol can drop a real folder.
    protocol = page.context.new_cdp_session(page)
    dragged = {"items": [], "files": [str(tmp_path / "class")], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        protocol.send("Input.dispatchDragEvent", {"type": kind, "x": 99, "y": 99, "data": dragged})
    expect(page.locator("#drawn .text")).to_have_text(["Rain fell.", "Fog came."])
    expect(page.locator("#activity")).to_be_empty()
    assert site.sizes() == {"class/a/ana.txt": 1, "class/b/ana.txt": 1}


def test_a_reload_keeps_the_text_the_tab_the_pattern_the_file_and_the_place(site, page):
    write_files(
        "texts", {"a.txt": "Fog came.", "b.txt": " ".join(f"We sold {n} boats." for n in range(25))}
    )
    page.goto(site.start("texts").url)
    page.locator("#text").fill("Not yet parsed")
    page.locator("#file").select_option("texts/b.txt")
    expect(page.locator("#trees-range")).to_have_text("1–10 of 25")
    page.get_by_role("button", name="Later sentences").click()
    tab(page, "Search")
    page.locator("#pattern").fill("CD")
    page.locator("#concordance tbody tr").nth(3).click()
    page.reload()
    expect(page.locator("#pattern")).to_have_value("CD")
    expect(page.locator("#matched-tree .text")).to_have_text("We sold 3 boats.")
    expect(page.locator("#text")).to_have_value("Not yet parsed")
    page.go_back()
    expect(page.locator("#trees-range")).to_have_text("11–20 of 25")
    expect(page.locator("#file")).to_have_value("texts/b.txt")
    page.evaluate("scrollTo(0, 900)")
    page.reload()
    page.wait_for_function("() => scrollY === 900")


def test_after_a_restart_no_old_tree_stays_or_is_downloaded_as_another(site, essays):
    page = essays
    page.route("**/api/status*", lambda route: route.abort())
    expect(page.locator("#fault")).to_contain_text("The server does not answer")
    write_files("other", {"a.txt": "Gulls flew."})
    site.start("other")
    with page.expect_response("**/download/*") as answered:
        page.locator("#drawn section").first.get_by_text("SVG").click()
    assert answered.value.status == 404
    page.unroute_all()
    expect(page.locator("#drawn .text")).to_have_text(["Gulls flew."])
    expect(page.locator("#fault")).to_contain_text("no longer in the corpus")


def test_a_failed_request_for_the_grounds_is_tried_again(essays):
    page = essays
    page.route("**/*grounds=*", lambda route: route.abort(), times=1)
    page.locator("#drawn .bracket > text").first.click()
    expect(page.locator("aside")).to_contain_text("Features that weigh most")


def test_a_count_made_during_loading_says_so_and_is_then_completed(site, page, gate, downloaded):
    write_files("texts", {"a.txt": " ".join(f"We sold {n} boats." for n in range(60))})
    page.goto(site.start("texts", waits=False).url + "#tab=search&pattern=CD")
    expect(page.locator("#found")).to_contain_text("25 matches in 1 file so far. Files are still")
    tab(page, "Complexity")
    expect(page.locator("#measures-warning")).to_contain_text("not final")
    downloaded(page.locator("#download-measures-csv"))
    expect(page.locator("#fault")).to_contain_text("this download is not complete")
    gate.set()
    expect(page.locator("#measures-warning")).to_be_empty()
    tab(page, "Search")
    expect(page.locator("#found")).to_have_text("60 matches in 1 file")
