"""The numbers are those of the examples in Hayashi et al."""

import pytest

from tests.engines.rcsg.helpers import counts, details, model_of

WORDS = """
subj ==> [n]
obj ==> [n]
advx ==> [adv] | ε
ppx ==> [p] [n] | ε
auxd(CATX) ==> [aux](CATX)
aux ==> [aux](be)
[n] --> 'Kim' | 'cake' | 'noon'
[p] --> 'at'
[adv] --> 'never'
[aux](be) --> 'was'
[aux](have) --> 'has'
[aux](modal) --> 'will'
[vt](base) --> 'eat'
[vt](ed) --> 'ate'
[vt](en) --> 'eaten'
"""
BASIC = """
sdec01 ==> subj aux advx
    vp(FLEX)/( ~obj) {FLEX=en }
    ppx
sdec01 ==> subj advx vp(FLEX) {FLEX≠en}
vp(FLEX)--> [vt] (FLEX) obj
"""
SENSITIVE = """
sdec01 ==> subj aux advx
    <n1> vp/(~obj) ppx
sdec01 ==> subj advx <n2> vp
vp --> [vt] (FLEX)
    {<n1>:FLEX = en, <n2>:FLEX≠en }
    obj
"""
INTERNAL = """
sdec01 ==> subj advx auxd(CATX1) advx
    <n3> vp(FLEX)
    { FLEX ≠ en ; CATX1 = have }
vp(FLEX) ==> [vt](FLEX) obj
"""
EXTERNAL = """
sdec01 ==> subj advx auxd(CATX1) advx
    <n3> vp(/CATX1/)
vp(/CATX1/) ==> [vt] (FLEX)
    {<n3>:
        FLEX≠en ; CATX1=have }
        obj
"""


def check(grammar, accepted, rejected):
    model = model_of(grammar)
    assert counts(model, *accepted) == [1] * len(accepted)
    assert counts(model, *rejected) == [0] * len(rejected)


def test_examples_1_to_3():
    rules = "a → b c d | b d\nd → [e]\n{ ~c }\nd → [f] g\nb → 'b'\nc → 'c'\ng → 'g'"
    check(rules, ["b c e", "b f g"], ["b c f g"])


@pytest.mark.parametrize("rules", [BASIC, SENSITIVE], ids=["4-6", "7-9"])
def test_examples_4_to_9(rules):
    passive, active = "cake was never eaten at noon", "Kim never ate cake"
    wrong = ["cake was ate", "cake was eaten cake", "Kim eaten cake", "Kim ate"]
    check(rules + WORDS, [passive, active], wrong)
    assert "(vt[en] eaten) (obj *trace*)" in details(model_of(rules + WORDS), passive)["analysis"]


@pytest.mark.parametrize("rules", [INTERNAL, EXTERNAL], ids=["10", "11-12"])
def test_examples_10_to_12(rules):
    check(rules + WORDS, ["Kim has eaten cake", "Kim will eat cake"], ["Kim will eaten cake"])


@pytest.mark.parametrize(
    ("late", "early", "sentence"),
    [(BASIC, SENSITIVE, "Kim eaten cake"), (INTERNAL, EXTERNAL, "Kim will eaten cake")],
)
def test_a_context_sensitive_constraint_stops_a_path_at_the_word(late, early, sentence):
    stops = [details(model_of(g + WORDS), sentence)["diagnosis"]["position"] for g in (late, early)]
    verb = sentence.split().index("eaten")
    assert stops == [verb + 1, verb]


CASES = {
    "==> bars only its own elements": (
        "s --> p/(~x)\np ==> 'a' x | 'b' q\nq --> x\nx --> 'x'",
        ["b"],
        ["a", "b x"],
    ),
    "slash and trace on first elements": ("s --> p/(~x) 'b'\np --> x 'a'", ["a b"], ["b"]),
    "a slash on a left recursion": (
        "s --> s/(~x) 'b' | 'a' x x | 'c' x x x\nx --> 'x'",
        ["a x x", "a b b", "c b b b"],
        ["a b", "a b b b"],
    ),
    "without ~ the trace comes at once": (
        "s --> p/(x)\np --> x 'a' | 'b' x\nx --> 'x'",
        ["a"],
        ["b"],
    ),
    "a string of traces": (
        "s --> p/(~x y)\np --> 'a' x y | 'b' x 'b' y | 'c' y x",
        ["a"],
        ["b b", "c"],
    ),
    "//B": ("s --> p//q/(~x)\np --> x q\nq --> 'a' x\nx --> 'x'", ["x a"], ["a x"]),
    "an island": ("s --> p/(~x)\np --> 'a' q | 'b' q/()\nq --> x", ["a"], ["b"]),
    "a word as a trace": ("s --> p/(~'x') 'b'\np --> 'x'", ["b"], ["x b"]),
    "a trace has arguments": (
        "s --> [n](N) p/(~x(N))\np --> x(N) [v](N)\n"
        "[n](sg) --> 'it'\n[v](sg) --> 'is'\n[v](pl) --> 'are'",
        ["it is"],
        ["it are"],
    ),
    "a left context reaches left corners only": (
        "s --> 'a' p | 'b' p\np --> e q | 'c' q\ne --> ε\n{'a'} q --> 'q'",
        ["a q"],
        ["b q", "a c q"],
    ),
    "strings and choices in a context": (
        "s --> 'a' 'b' p | 'b' p | 'c' p\n{('a' 'b', 'c')} p --> 'p'",
        ["a b p", "c p"],
        ["b p"],
    ),
    "both sides": (
        "s --> 'a' p 'a' | 'a' p 'b' | 'b' p 'b'\n{'a'}\n{'b'}\np --> 'p'",
        ["a p b"],
        ["a p a", "b p b"],
    ),
    "a negated right context": (
        "s --> p 'a' | p 'b'\n{} {~'a'} p --> 'p'",
        ["p b"],
        ["p a"],
    ),
    "labels": (
        "s --> 'a' <m> p | 'b' <n> p | 'c' p\n{<m, n>} p --> 'x'\n{~<m>} p --> 'y'",
        ["a x", "b x", "b y", "c y"],
        ["c x", "a y"],
    ),
    "an external argument reaches rules further down (13, 14)": (
        "a --> [b](X) c(/X/)\nc --> 'c' m\nm --> d\nd(/X/) --> [b](Y) {X != Y}\n"
        "[b](1) --> 'one'\n[b](2) --> 'two'",
        ["one c two", "two c one"],
        ["one c one"],
    ),
    "a constraint before the first element": (
        "s --> 'a' p(/u/) | 'b' p(/v/)\np(/X/) --> {X = u} 'x' | ε {X = v}",
        ["a x", "b"],
        ["a", "b x"],
    ),
    "negation, brackets and an unspecified value": (
        "s --> [w](A) [w](B) {~(A = B ; A = u, B = v)}\n"
        "[w](u) --> 'u'\n[w](v) --> 'v'\n[w](_) --> 'o'",
        ["v u"],
        ["u u", "u v"],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_device(name):
    check(*CASES[name])


def test_each_entry_of_a_word_is_an_analysis():
    model = model_of("s --> [v](F) | [n]\n[v](ed) --> 'cut'\n[v](en) --> 'cut'\n[n] --> 'cut'")
    assert counts(model, "cut") == [3]
