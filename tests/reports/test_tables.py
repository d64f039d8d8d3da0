import csv
import io

from rich.console import Console

from chunkparse.reports.outputs import levels_csv
from chunkparse.reports.tables import comparison_tables, level_table
from chunkparse.scoring.comparison import Comparison
from tests.scoring.runs import FOUND, GOLD, charted, run
from tests.strategies import tree


def lines(*tables, width=200):
    console = Console(file=io.StringIO(), width=width)
    console.print(*tables)
    return [" ".join(line.split()) for line in console.file.getvalue().split("\n")]


def test_several_models_share_one_table():
    gold = [tree(GOLD)] * 2
    runs = [run("[b]", gold, gold), run("\x1b", gold, [charted(FOUND, 1200, 34, [], -6.0)] * 2)]
    (table,) = comparison_tables(Comparison(runs))
    assert {
        r"[b] \x1b",
        "F1 100.00 25.00",
        "F1 minus [b] *-75.00",
        "95% interval from -75.00",
        "Active edges - 1,200",
        "Consistent brackets (CBR) 100.00 75.00",
        "Log probability a word - -1.00",
        "F1 at level 2 100.00 0.00",
        "F1 up to level 0 66.67 0.00",
    } <= set(lines(table))


def test_high_levels_share_a_row():
    gold = [tree("(S " * 14 + "(NN a)" + ")" * 14)]
    found = [tree("(X " * 3 + "(S " * 11 + "(NN a)" + ")" * 14)]
    shown = lines(*comparison_tables(Comparison([run("a", gold, gold), run("b", gold, found)])))
    assert {"F1 at level 9 100.00 100.00", "F1 at levels 10+ 100.00 25.00"} <= set(shown)


def test_the_levels_of_a_large_test_set_fit_eighty_columns():
    gold = [tree(GOLD)] * 5000
    shown = lines(level_table(run("a", gold, gold)), width=80)
    assert "0 10,000 0 10,000 10,000 100.00 100.00 100.00 100.00 50.00 66.67" in shown


def test_a_name_in_csv_is_no_formula():
    gold = [tree(GOLD)]
    text = levels_csv([run(name, gold, gold) for name in ("=1+1", 'a,"b"', "\udcff")])
    names = [row["model"] for row in csv.DictReader(io.StringIO(text))]
    assert names[::3] == ["'=1+1", 'a,"b"', r"\udcff"]
