from chunkparse import Tree
from chunkparse.search.structures import read_patterns
from chunkparse.support.resources import bundled


def test_each_named_pattern_finds_its_construction_and_no_other():
    written = {
        "Passives": "(VP (VBD was) (VP (VBN sold)))",
        "Relative clauses": "(NP (NP (NN man)) (SBAR (WHNP (WP who)) (S (VP (VBD left)))))",
        "Questions": "(SBARQ (WHNP (WP Who)) (SQ (VP (VBD left))))",
        "That-clauses": "(SBAR (IN that) (S (VP (VBD left))))",
        "Adverbial clauses": "(SBAR-PRP (IN Because) (S (VP (VBD left))))",
        "Conditionals": "(SBAR (IN If) (S (VP (VBD left))))",
        "Infinitives": "(VP (TO to) (VP (VB go)))",
        "Perfects": "(VP (VBP 've) (VP (VBN sold)))",
        "Progressives": "(VP (VBP are) (VP (VBG going)))",
        "Phrasal verbs": "(VP (VBD gave) (PRT (RP up)))",
        "Existential there": "(S (NP-SBJ (EX There)) (VP (VBZ is)))",
        "Possessives": "(NP (NP (NNP Ann) (POS 's)) (NN boat))",
        "Coordinated noun phrases": "(NP (NN tea) (CC or) (NN milk))",
        "Imperatives": "(S (VP (VB Stop)))",
    }
    patterns = read_patterns(bundled("data", "patterns", "english.toml"))
    for name, (pattern,) in patterns.items():
        counts = {key: len(Tree.from_string(text).search(pattern)) for key, text in written.items()}
        assert counts == {key: int(key == name) for key in patterns}
