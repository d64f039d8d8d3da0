"""The named patterns of data/patterns/english.toml: what each finds, and what not."""

import pytest

import chunkparse
from chunkparse.formats.treebanks.brackets import read_brackets
from chunkparse.formats.treebanks.reader import ReadReport, read_as_written
from chunkparse.search.queries import Query
from chunkparse.search.structures import read_patterns
from chunkparse.support.resources import bundled
from chunkparse.trees.normalise import normalise

QUERY = Query(read_patterns(bundled("data", "patterns", "english.toml")))

# A line has the number of matches in a sentence, and the sentence.
SENTENCES = {
    "Passives": """
        1 The mill was built in 1900 and sold in 1950.
        1 The cook got fired.
        1 The boat has been repaired.
        1 The pier is being painted.
        1 Was the letter sent?
        1 It's made of oak.
        1 He's supposed to row.
        0 She has sold the boat.
        0 She's sold the boat.
        0 He's been here twice.
        0 We got a ticket.
        0 The sea was calm.
    """,
    "Relative clauses": """
        1 The man who sold the boat has left.
        1 The boat that we bought leaks.
        1 The boat we bought leaks.
        1 This is the town where I grew up.
        1 The ferry was late, which annoyed us.
        1 I met the woman to whom you wrote.
        0 The fact that it leaks worries me.
        0 I know who sold the boat.
        0 What he said was true.
    """,
    "Questions": """
        1 Where did you go?
        1 Did you row?
        1 It leaks, doesn't it?
        1 You sold the boat?
        2 Who are you, and what do you want?
        0 I asked where you went.
        0 What a boat!
    """,
    "That-clauses": """
        1 She said that it leaks.
        1 The fact that it leaks worries me.
        1 It is clear that we are late.
        0 The boat that sank was old.
        0 We left early so that we could row.
        0 I like that boat.
    """,
    "Adverbial clauses": """
        1 When the tide turned, we left.
        1 We left when the tide turned.
        1 We stayed because it rained.
        1 Even though it rained, we left.
        1 Call me whenever you like.
        1 As the sun rose, we left.
        1 We left as soon as it stopped.
        1 We left early so that we could row.
        0 I remember the day when we left.
        0 She asked when we left.
        0 I don't know where he lives.
        0 We left after lunch.
        0 It is as big as I thought.
        0 If it rains, we will stay.
    """,
    "Conditionals": """
        1 If it rains, we will stay.
        1 We will row unless it rains.
        1 We will row even if it rains.
        1 Had I known, I would have stayed.
        0 She asked if it had rained.
        0 I wonder if it will rain.
        0 He rows as if he were young.
    """,
    "Infinitives": """
        1 We want to row.
        1 To err is human.
        2 She tried to learn to swim.
        0 We went to the harbour.
        0 We can row.
    """,
    "Perfects": """
        1 She has sold the boat.
        1 We had packed our bags and left the house.
        1 He's been here twice.
        1 She'd sold the boat before then.
        1 Have you eaten?
        1 They must have left.
        0 We have a boat.
        0 It's made of oak.
        0 We have to row.
    """,
    "Progressives": """
        1 We are rowing.
        1 They were singing songs and drinking tea.
        1 She's rowing home.
        1 Is it raining?
        1 We have been waiting.
        0 We like rowing.
        0 The film was very interesting.
    """,
    "Phrasal verbs": """
        1 She gave up the race.
        1 She turned the lamp off.
        0 She walked to the pier.
    """,
    "Existential there": """
        1 There is a boat in the bay.
        1 Is there a ferry today?
        1 There seems to be a leak.
        0 We went there by boat.
    """,
    "Possessives": """
        1 The captain's boat sank.
        1 That boat is John's.
        1 The sailors' union met.
        2 My brother's wife's boat sank.
        0 John's rowing home now.
        0 Her boat sank.
    """,
    "Coordinated noun phrases": """
        1 We saw gulls and terns.
        1 The captain or the cook will row.
        1 We bought bread, cheese and tea.
        0 We saw a red and white boat.
        0 We rowed and they sailed.
    """,
    "Imperatives": """
        1 Close the door.
        1 Don't touch the rope!
        1 Please sit down.
        1 If it rains, stay at home.
        1 Stop the engine and drop the anchor.
        1 Let's go home.
        1 John, close the door.
        0 We close the door at six.
        0 She helped carry the boat.
        0 To err is human.
        0 You should close the door.
    """,
}

ANNOTATED = {
    "(S (NP-SBJ (-NONE- *)) (VP (VB Row) (ADVP-DIR (RB home))) (. .))": {"Imperatives"},
    """(S (NP-SBJ-1 (PRP It)) (VP (VBZ 's) (VP (VBN made) (NP (-NONE- *-1))
       (PP-CLR (IN of) (NP (NN oak))))))""": {"Passives"},
    """(S (NP-SBJ-1 (PRP He)) (VP (VBD got)
       (S (NP-SBJ-2 (-NONE- *-1)) (VP (VBN fired) (NP (-NONE- *-2))))))""": {"Passives"},
    """(NP (NP (NNS oars)) (SBAR (WHNP-1 (-NONE- 0))
       (S (NP-SBJ (PRP we)) (VP (VBD lost) (NP (-NONE- *T*-1))))))""": {"Relative clauses"},
    "(NP (DT the) (NN fear) (SBAR (-NONE- 0) (S (NP-SBJ (PRP we)) (VP (VBD lost)))))": set(),
    "(NP (NP (NNS oars)) (SBAR (-NONE- *ICH*-1)))": set(),
    """(S (SBAR-TMP (WHADVP-1 (WRB When)) (S (NP-SBJ (PRP it)) (VP (VBD fell)
       (ADVP-TMP (-NONE- *T*-1))))) (NP-SBJ (PRP we)) (VP (VBD left)))""": {"Adverbial clauses"},
    "(S (NP-SBJ-1 (PRP We)) (VP (VBD helped) (S (NP-SBJ (-NONE- *-1)) (VP (VB row)))))": set(),
}


@pytest.fixture(scope="module")
def english():
    return chunkparse.load("english")


@pytest.mark.parametrize("name", QUERY.patterns)
def test_in_parses(english, name):
    rows = [line.strip().split(" ", 1) for line in SENTENCES[name].strip().splitlines()]
    trees = english.parse_many(sentence for _, sentence in rows)
    found = [(len(QUERY.matches(tree).get(name, ())), tree) for tree in trees]
    wrong = [each for each, (count, _) in zip(found, rows, strict=True) if each[0] != int(count)]
    assert wrong == []


@pytest.mark.parametrize("text", ANNOTATED)
def test_with_and_without_empty_elements(text):
    (tree,) = read_brackets(text, "a tree")
    assert QUERY.matches(tree).keys() == QUERY.matches(normalise(tree)).keys() == ANNOTATED[text]


def test_empty_elements_change_no_count_in_a_treebank(corpora):
    trees = list(read_as_written(corpora / "ptb-sample" / "test", None, ReadReport()))
    annotated = list(map(sum, zip(*map(QUERY.counts, trees), strict=True)))
    plain = list(map(sum, zip(*(QUERY.counts(normalise(tree)) for tree in trees), strict=True)))
    assert annotated == pytest.approx(plain, abs=1) and sum(plain) > 700


def test_other_labels_get_a_warning(cli):
    arguments = ("search", "--patterns", bundled("data", "patterns", "english.toml"), "--count")
    assert "lack Penn's labels" in cli(*arguments, stdin="(SENT (NP (NC Mer)) (VN (V monte)))").err
    assert "warning" not in cli(*arguments, stdin=next(iter(ANNOTATED))).err
