"""Keeps the state of a training run in a file, so that an interrupted run can go on."""

import pickle
from collections.abc import Mapping
from pathlib import Path

import torch
from torch import Tensor
from torch.optim import Optimizer

from chunkparse.support.errors import InputError
from chunkparse.support.files import atomic_write

_DAMAGE = (OSError, EOFError, LookupError, RuntimeError, TypeError, ValueError, pickle.PickleError)


class Checkpointed:
    """The weights that a run changes, and the optimisers that change them, each by its name."""

    def __init__(self, tuned: Mapping[str, Tensor], optimisers: Mapping[str, Optimizer]) -> None:
        self._tuned = dict(tuned)
        self._optimisers = dict(optimisers)

    def save(self, path: Path, run: str, steps: int) -> None:
        """Write a checkpoint. `run` identifies the data and settings, and `steps` were taken."""
        optimisers = {name: own.state_dict() for name, own in self._optimisers.items()}
        with atomic_write(path) as stream:
            torch.save({"run": run, "steps": steps, "weights": self._tuned, **optimisers}, stream)

    def resume(self, path: Path, run: str) -> int:
        """Go back to a checkpoint, and return the number of steps that were taken before it."""
        try:
            # A checkpoint is a pickle. With `weights_only` it can run no code.
            state = torch.load(path, "cpu", weights_only=True)
            if state["run"] != run:
                raise InputError(
                    "this checkpoint is from other trees or settings. Train with those again to "
                    "go on from it, or delete it.",
                    path,
                )
            with torch.no_grad():
                for name, tensor in self._tuned.items():
                    tensor.copy_(state["weights"][name])
            for name, optimiser in self._optimisers.items():
                optimiser.load_state_dict(state[name])
            return int(state["steps"])
        except InputError:
            raise
        except _DAMAGE:
            raise InputError("this is no checkpoint, or a damaged one. Delete it.", path) from None
