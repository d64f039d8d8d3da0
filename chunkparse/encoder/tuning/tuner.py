"""AdamW over an encoder and its heads. The caller sees arrays, and works out the gradients."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np
import torch
from torch import Tensor

from chunkparse.encoder.heads import HeadSizes
from chunkparse.encoder.tuning.checkpoints import Checkpointed
from chunkparse.encoder.tuning.network import EncoderNetwork, HeadNetwork
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.encoder.word_pieces import Window
from chunkparse.kernels.compiled import Array
from chunkparse.support.errors import ChunkparseError

LARGEST_GRADIENT = 1.0
_TABLE_BOUND = 0.1
_NEW_PARTS = ("boundary", "shapes")  # no pretrained encoder has these, so they learn as heads do


def training_device() -> str:
    """The GPU if torch has one, and else the CPU. We have never tested a GPU."""
    return "cuda" if torch.cuda.is_available() else "cpu"


def has_bfloat16() -> bool:
    """Whether the device multiplies in bfloat16. Where that is emulated, float32 is faster."""
    if training_device() == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    found = torch.cpu.get_capabilities()
    return any(found.get(name) for name in ("avx512_bf16", "amx_bf16"))


@contextmanager
def threads(count: int) -> Iterator[None]:
    """Set torch's threads for a block. They and its random state are put back afterwards."""
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        with torch.random.fork_rng(devices=range(torch.cuda.device_count())):
            yield
    finally:
        torch.set_num_threads(before)


def new_heads(shapes: Mapping[str, tuple[int, ...]], seed: int) -> dict[str, Array]:
    """Random arrays of these shapes, for heads that have learnt nothing yet."""
    random = np.random.RandomState(seed)
    arrays = {}
    for name, shape in shapes.items():
        if name.endswith(".matrix"):
            # The more inputs an output has, the less each may add to it.
            bound = shape[1] ** -0.5
        elif len(shape) == 2:
            bound = _TABLE_BOUND
        else:
            bound = 0  # a bias
        arrays[name] = random.uniform(-bound, bound, shape).astype(np.float32)
    # Nearly no span is a phrase, and few phrases have any one function tag.
    for name in arrays.keys() & {"spans.output.bias", "functions.output.bias"}:
        arrays[name] -= 5
    return arrays


class TuningStep:
    """One batch. Each `learn` scores with a head, and has the caller give the loss's gradient."""

    def __init__(self, heads: HeadNetwork) -> None:
        self.heads = heads
        self.outputs: list[Tensor] = []
        self.gradients: list[Tensor] = []

    def learn(self, scores: Tensor, gradient: Callable[[Array], Array]) -> None:
        scores = scores.float()
        self.outputs.append(scores)
        found = gradient(scores.numpy(force=True).copy())
        self.gradients.append(torch.as_tensor(found, device=scores.device))

    def item_scores(self, stage: int, features: Array) -> Array:
        """A chunker's present scores, of shape (n_items, n_classes). Nothing learns from them."""
        with torch.no_grad():
            return self.heads.items(stage, features).float().numpy(force=True)


class Tuner(Checkpointed):
    """Holds the weights while they are tuned.

    Parameters:
        start: The encoder before tuning.
        sizes: The sizes of the heads.
        heads: Their arrays before tuning.
        bfloat16: Whether products are worked out in bfloat16.
        frozen_layers: So many layers, from the lowest, stay as they are.
        adapter_rank: If it is not 0, each matrix of a layer changes only by a product of this rank.
    """

    def __init__(
        self,
        start: EncoderWeights,
        sizes: HeadSizes,
        heads: Mapping[str, Array],
        bfloat16: bool,
        frozen_layers: int = 0,
        adapter_rank: int = 0,
    ) -> None:
        self._start = start
        self._sizes = sizes
        self._bfloat16 = bfloat16
        self._frozen_layers = frozen_layers
        self._device = training_device()
        self._encoder = self._encoder_tensors(adapter_rank)
        self._heads = {name: self._parameter(array) for name, array in sorted(heads.items())}
        tuned = {n: t for n, t in (self._encoder | self._heads).items() if t.requires_grad}
        # What is pretrained learns at the encoder's rate, and what is new at the heads' rate.
        pretrained = []
        new = []
        for name, tensor in tuned.items():
            if name in self._heads or name.startswith(_NEW_PARTS):
                new.append(tensor)
            else:
                pretrained.append(tensor)
        self._optimiser = torch.optim.AdamW(
            [{"params": pretrained}, {"params": new}], betas=(0.9, 0.98), fused=True
        )
        super().__init__(tuned, {"optimiser": self._optimiser})

    def _encoder_tensors(self, adapter_rank: int) -> dict[str, Tensor]:
        """Return each array of the encoder as a parameter or a constant, and any adapters."""
        tensors = {}
        random = np.random.RandomState(0)
        for name, array in sorted(self._start.floats().items()):
            is_layers_matrix = name[0].isdigit() and name.endswith(".matrix")
            if not self._may_change(name):
                tensors[name] = self._constant(name, array)
            elif adapter_rank and is_layers_matrix:
                product = name.removesuffix(".matrix")
                outputs, inputs = array.shape
                down = random.uniform(-1, 1, (adapter_rank, inputs)) * inputs**-0.5
                tensors[f"{product}.down"] = self._parameter(down)
                # `up` starts at zero, so that the encoder starts as it was.
                tensors[f"{product}.up"] = self._parameter(np.zeros((outputs, adapter_rank)))
                tensors[name] = self._constant(name, array)
            else:
                tensors[name] = self._parameter(array)
        return tensors

    def _may_change(self, name: str) -> bool:
        part = name.partition(".")[0]
        # Few words and positions occur in a treebank, and the others must still fit with them.
        if part in ("words", "positions"):
            return False
        layer = int(part) if part.isdigit() else 0  # the embeddings go with the lowest layer
        return part == "boundary" or layer >= self._frozen_layers

    def _parameter(self, array: Array) -> Tensor:
        return torch.tensor(array, dtype=torch.float32, device=self._device, requires_grad=True)

    def _constant(self, name: str, array: Array) -> Tensor:
        """A matrix that stays as it is gets rounded to bfloat16 once, and not in every step."""
        kind = torch.bfloat16 if self._bfloat16 and name.endswith(".matrix") else torch.float32
        return torch.as_tensor(array, dtype=kind, device=self._device)

    @contextmanager
    def step(
        self, windows: Sequence[Window], rates: tuple[float, float], dropout: float, seed: int
    ) -> Iterator[TuningStep]:
        """The weights move when the block ends. The rates are the encoder's and the heads'."""
        torch.manual_seed(seed)
        with torch.autocast(self._device, torch.bfloat16, self._bfloat16, cache_enabled=False):
            network = EncoderNetwork(self._start, self._encoder, self._frozen_layers)
            vectors = network.boundaries(windows, dropout)
            if not vectors.isfinite().all():
                raise ChunkparseError(
                    "training has diverged. Lower neural.encoder_rate and neural.head_rate."
                )
            step = TuningStep(HeadNetwork(self._sizes, self._heads, vectors, dropout))
            yield step
        # The caller has given each head's gradient, so one pass back serves all the losses.
        torch.autograd.backward(step.outputs, step.gradients)
        torch.nn.utils.clip_grad_norm_(self._tuned.values(), LARGEST_GRADIENT, foreach=True)
        for group, rate in zip(self._optimiser.param_groups, rates, strict=True):
            group["lr"] = rate
        self._optimiser.step()
        self._optimiser.zero_grad()

    def arrays(self) -> tuple[dict[str, Array], dict[str, Array]]:
        """The arrays of the encoder that were tuned, with any adapters, and those of the heads."""
        tuned = {name: tensor.numpy(force=True).copy() for name, tensor in self._tuned.items()}
        heads = {name: tuned.pop(name) for name in self._heads}
        return tuned, heads
