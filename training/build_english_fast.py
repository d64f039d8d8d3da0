"""Builds the bundled model `english-fast`. Run it again after an interruption, and it goes on.

It keeps the teacher's trees shard by shard, and then the model before it is pruned.
"""

from dataclasses import replace
from pathlib import Path

from english_builds.pruning import pruned_to
from english_builds.script import build_options, building
from english_builds.taught_text import WORDS, best_only, taught_trees, taught_variations
from english_trees.constructions import with_noun_subjects
from english_trees.corpora import EnglishTrees
from english_trees.mixture import with_other_brackets

from chunkparse import Model
from chunkparse.models.archive import read_archive, write_archive
from chunkparse.models.recipes import read_recipe
from chunkparse.models.training import train_recipe
from chunkparse.support.state import State
from chunkparse.support.threads import TrainingContext

EXPOSITORY = ("government", "history", "speeches", "science", "courts")

# Megabytes of weights. A larger table would also be slower, as less of it stays in the CPU's cache.
TAGGER = 3.6
BASE = 3.9
LEVELS = 17.5


def trained(corpora: Path, work: Path, settings: dict[str, str], context: TrainingContext) -> Model:
    trees = EnglishTrees.read(corpora)
    others = [name for name in WORDS if name not in EXPOSITORY]
    prose, rest = (best_only(taught_trees(corpora, work, context, f)) for f in (EXPOSITORY, others))
    taught = [*prose, *rest]
    questions = [t for t in rest if t.tokens[-1] == "?"]
    made = with_noun_subjects(taught)
    background = [*trees.craft, *prose[::2], *rest, *taught_variations(taught), *made]
    # Trees that are not in the background come in every epoch, and so have the last word.
    lasting = [*prose[1::2], *questions[::3], *made[::4], *trees.general, *trees.variations]
    training = [*background, *lasting]
    recipe = read_recipe("english-fast", {**settings, "training.background": len(background)})
    return train_recipe(with_other_brackets(training), recipe, replace(context, checkpoint=None))


def pruned(state: State) -> State:
    engine = state["engine"]
    engine["tagger"]["model"] = pruned_to(engine["tagger"]["model"], TAGGER)
    for stage, megabytes in zip(engine["stages"], (BASE, LEVELS), strict=True):
        stage["voters"] = [pruned_to(voter, megabytes) for voter in stage["voters"]]
    return state


def main() -> None:
    arguments = build_options(__doc__, "english-fast").parse_args()
    with building(arguments) as context:
        if not (whole := arguments.work / f"{arguments.output.stem}-unpruned.model").exists():
            trained(arguments.corpora, arguments.work, dict(arguments.set), context).save(whole)
        write_archive(arguments.output, pruned(read_archive(whole)))


if __name__ == "__main__":
    main()
