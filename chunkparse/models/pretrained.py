"""Finds what the recipe key `encoder` names."""

from dataclasses import dataclass
from pathlib import Path

from chunkparse.models.archive import read_archive
from chunkparse.models.bundled import installed, is_model_name
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.state import StateReader

ENCODER_KEY = "encoder"


@dataclass(frozen=True)
class EncoderLocation:
    """A folder, a model file or a model on the hub. Nothing is read before training asks for it."""

    name: str
    """What the trained model records: a hub name, or a path's last part."""
    path: Path | None
    """None for a model on the hub, and for one that is bundled or published."""

    @classmethod
    def of(cls, name: str, folder: Path) -> "EncoderLocation":
        """A relative path starts at `folder`. What is on the disk comes before the hub."""
        path = folder / Path(name).expanduser()
        # A treebank's folder may well be called `english`.
        if not (path.is_file() or (path / "config.json").exists()) and is_model_name(name):
            return cls(name, None)
        if path.exists():
            return cls(path.absolute().name or name, path)
        from chunkparse.encoder.pretrained.hub import HUB_NAME

        if not HUB_NAME.fullmatch(name) or path.suffix == ".model":
            raise InputError(
                "there is no such encoder. Give english, english-large, a model that has an "
                "encoder, a folder in the Hugging Face layout, or a name on that hub.",
                path,
            )
        return cls(name, None)

    def __call__(self) -> Path | StateReader:
        if self.path is None and not is_model_name(self.name):
            from chunkparse.encoder.pretrained.hub import download_encoder

            return download_encoder(self.name)
        path = self.path or installed(self.name)
        if path.is_dir():
            return path
        engine = StateReader(read_archive(path), f"{path}: ").part("engine")
        if not engine.has(ENCODER_KEY):
            raise UsageError(
                f"{self.path or self.name} has no encoder. Give english, or a model of the recipe "
                "neural."
            )
        return engine
