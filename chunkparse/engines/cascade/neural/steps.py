"""The loop over a network's training steps, with its schedule and its checkpoints."""

import hashlib
import logging
import time
from collections.abc import Callable, Sequence

import numpy as np

from chunkparse.encoder.tuning.checkpoints import Checkpointed
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Tree

CHECKPOINT_SECONDS = 60

_WARM_UP = 150  # steps


def run_digest(settings: object, arrays: bytes, trees: Sequence[Tree]) -> str:
    """Return a hash of all that decides a run's steps, so that no other run uses its checkpoint."""
    digest = hashlib.sha256(repr(settings).encode())
    digest.update(arrays)
    for tree in trees:
        digest.update(str(tree).encode("utf-8", "surrogatepass"))
    return digest.hexdigest()


def take_steps(
    stage: str,
    tuner: Checkpointed,
    take_step: Callable[[int, float, np.random.RandomState], None],
    n_steps: int,
    seed: int,
    run: str,
    context: TrainingContext,
) -> None:
    """Take each step in turn, from where any checkpoint left off.

    Parameters:
        stage: What the progress display calls this.
        tuner: The weights and optimisers that a checkpoint keeps.
        take_step: Takes the step's number, its share of the peak rate, and its source of chance.
        n_steps: The steps of the whole run.
        seed: The recipe's seed.
        run: The `run_digest`.
        context: It names the checkpoint, if there is to be one.
    """
    checkpoint = context.checkpoint
    done = 0
    if checkpoint and checkpoint.exists():
        done = tuner.resume(checkpoint, run)
        # It is a warning so that it is also shown off a terminal, and in Python.
        message = f"Training resumes from {checkpoint}, at step {done:,} of {n_steps:,}."
        logging.getLogger("chunkparse").warning(message)
    saved = time.monotonic()
    for number in context.steps(stage, range(done, n_steps)):
        # Each step has a seed of its own, so a resumed run takes the very same steps.
        take_step(number, _rate_share(number, n_steps), np.random.RandomState([seed, number]))
        is_due = time.monotonic() > saved + CHECKPOINT_SECONDS or number + 1 == n_steps
        if checkpoint and is_due:
            tuner.save(checkpoint, run, number + 1)
            saved = time.monotonic()


def _rate_share(number: int, n_steps: int) -> float:
    """Return a step's share of the peak learning rate, which falls in a straight line to zero.

    It first rises from zero, as Adam's first estimates of the gradients' sizes are poor.
    """
    warm_up = min(_WARM_UP, n_steps // 10 + 1)
    return min((number + 1) / warm_up, 1) * (1 - number / n_steps)
