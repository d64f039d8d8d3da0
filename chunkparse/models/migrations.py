"""Brings the state of a model file of an earlier format version up to the current one."""

from typing import Any

from chunkparse.support.state import State

_NAMES_IN_FORMAT_2 = {
    "mix": "attention_output",
    "expand": "ffn_in",
    "contract": "ffn_out",
    "steps": "int8_values",
}


def migrated(state: State, version: int) -> State:
    """The state as the current format has it. Loading checks it afterwards, so this does not."""
    engine = state.get("engine")
    if version < 2 and isinstance(engine, dict):
        # Format 2 gave the parts of an encoder and of an 8-bit matrix their usual names.
        for part in engine.keys() & {"encoder", "heads"}:
            engine[part] = _renamed(engine[part])
    return state


def _renamed(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {
        ".".join(_NAMES_IN_FORMAT_2.get(word, word) for word in key.split(".")): _renamed(inner)
        for key, inner in value.items()
    }
