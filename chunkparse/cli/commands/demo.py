"""`chunkparse demo`."""

from chunkparse.cli.terminal import progress_bars, show, tell

EXPLAINED = "The baker sold a loaf."
PARSED = "Nobody knew why the ferry had left early."


def demo() -> None:
    """Train on a small built-in treebank, score it per level, and try the English model."""
    from chunkparse.drawing.draw import pretty
    from chunkparse.formats.treebanks.reader import read_treebank
    from chunkparse.models.model import load
    from chunkparse.models.training import train
    from chunkparse.reports.tables import level_table, summary_table
    from chunkparse.scoring.evaluation import evaluate
    from chunkparse.support.resources import bundled

    training = read_treebank(bundled("data", "demo", "train.mrg"))
    test = read_treebank(bundled("data", "demo", "test.mrg"))
    tell(f"Training on {len(training)} trees.")
    with progress_bars() as progress:
        model = train(training, progress=progress)
        result = evaluate("demo", model.parse_many, test, False, progress)
    show([summary_table([result]), level_table(result)])
    print("The demo treebank is model-labelled, tiny and simple, so these scores mean little.\n")
    tree, _, chunk, *_ = str(model.explain(EXPLAINED)).split("\n\n")
    print(f"A parse, and the examples behind one of its brackets:\n\n{tree}\n\n{chunk}\n")
    print(f"The bundled model english:\n\n{pretty(load().parse(PARSED), 100)}\n")
    print("'chunkparse parse' uses that one, until you 'chunkparse train' your own.")
