"""The recipe keys of the table `search`. The recipes in `training/` explain them."""

from dataclasses import dataclass
from typing import Annotated

from chunkparse.support.limits import MAX_TOKENS
from chunkparse.support.settings import Between

MAX_BEAM = 1000


@dataclass(frozen=True)
class SearchSettings:
    beam: Annotated[int, Between(1, MAX_BEAM)] = 8
    margin: Annotated[float, Between(0, 1000)] = 4.0
    bracket_cost: Annotated[float, Between(-20, 20)] = 1.0
    max_length: Annotated[int, Between(10, MAX_TOKENS)] = 250
