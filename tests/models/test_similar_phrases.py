import json


def test_a_treebanks_own_sentence_finds_its_own_phrases(cli, demo, demo_trees, neural_file):
    gold = demo_trees[7]
    arguments = (
        "explain",
        "-m",
        neural_file,
        "--examples",
        demo / "train.mrg",
        "--input",
        "tokens",
    )
    phrases = json.loads(cli(*arguments, "--json", stdin=" ".join(gold.tokens)).out)["phrases"]
    assert len(phrases) == len(gold.spans)
    for phrase in phrases:
        best, second, *_ = phrase["similar"]
        assert (best["label"], best["words"]) == (phrase["label"], phrase["text"])
        assert (best["file"], best["line"]) == gold.source
        assert 1 == best["similarity"] > second["similarity"]
    assert "(examples, not voters)" in cli(*arguments, stdin="Rain fell .").out


def test_a_model_without_an_encoder_says_so(cli, demo, paper_file):
    result = cli("explain", "-m", paper_file, "--examples", demo / "train.mrg", stdin="Rain fell.")
    assert (result.status, "has no pretrained encoder" in result.err) == (2, True)
