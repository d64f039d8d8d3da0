"""What every annotator offers."""

from abc import ABC, abstractmethod
from typing import ClassVar

from chunkparse.support.state import State
from chunkparse.trees.batch import Batch


class Annotator(ABC):
    """Adds something to finished trees, and moves no bracket. Several threads may use one.

    Its module has a function `load_part`, as `models/parts.py` describes.
    """

    saved_as: ClassVar[str]
    """Its key in a model's file, which is also the name of its module in this package."""
    gives: ClassVar[str]
    """The name by which `ParseOptions.annotations` asks for it, such as "function_tags"."""

    @property
    def reads_vectors(self) -> bool:
        """Whether the batch must have been through the model's encoder."""
        return False

    @abstractmethod
    def annotate(self, batch: Batch) -> Batch:
        """Return the batch with each of its ranked trees annotated."""

    @abstractmethod
    def state(self) -> State:
        """Return all that `load_part` needs to make it again."""
