"""Reads the encoder that the recipe key `encoder` names."""

from pathlib import Path

from chunkparse.encoder.pretrained.folder import read_pretrained
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.support.state import StateReader


def read_encoder(source: Path | StateReader, seed: int) -> EncoderWeights:
    """Read a pretrained encoder's folder, or the encoder of a saved engine."""
    if isinstance(source, Path):
        return read_pretrained(source, seed)
    return EncoderWeights.load(source.part("encoder"))
