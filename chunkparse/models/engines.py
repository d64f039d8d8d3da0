"""The one table from a recipe's `engine` key to the class that does the work."""

from importlib import import_module

from chunkparse.engines.protocol import Parser, TrainingInput
from chunkparse.support.errors import UsageError, nearest

# Imported on demand, so that one engine does not pay for another's dependencies.
ENGINES = {
    "cascade": "chunkparse.engines.cascade.voting.engine:VotingCascade",
    "neural": "chunkparse.engines.cascade.neural.engine:NeuralCascade",
    "compact": "chunkparse.engines.cascade.compact.engine:CompactCascade",
    "island": "chunkparse.engines.pcfg.composed:Island",
    "viterbi": "chunkparse.engines.pcfg.composed:Viterbi",
    "paper": "chunkparse.engines.cascade.paper.engine:PaperCascade",
    "nvn": "chunkparse.engines.nvn.engine:NvnParser",
    "rcsg": "chunkparse.engines.rcsg.engine:RcsgParser",
}


def engine_class(name: str) -> type[Parser]:
    if name not in ENGINES:
        raise UsageError(f"unknown engine {name!r}. {nearest(name, ENGINES)}")
    module, _, attribute = ENGINES[name].partition(":")
    return getattr(import_module(module), attribute)


def takes(name: str) -> tuple[TrainingInput, ...]:
    """What an engine is trained from."""
    return getattr(engine_class(name), "takes", ("treebank",))
