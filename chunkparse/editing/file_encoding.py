"""A file's text with nothing lost, so that it can be written back as the same bytes."""

from contextlib import suppress
from types import ModuleType
from typing import NamedTuple

from chunkparse.formats.io.decoding import Decoder
from chunkparse.formats.io.decompression import compression_of, decompress
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.text import count_line_ends

_BYTE_ORDER_MARK = "\ufeff"
_UNNAMED_CODECS = ("utf-8", "cp1252", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


class FileEncoding(NamedTuple):
    """How a file's text becomes its bytes."""

    codec: str = "utf-8"
    mark: str = ""
    """The byte-order mark, if the file starts with one."""
    compression: ModuleType | None = None

    def encode(self, text: str, file: str) -> bytes:
        try:
            data = (self.mark + text).encode(self.codec)
        except UnicodeEncodeError as error:
            letters = excerpt(error.object[error.start : error.end])
            raise InputError(
                f"{letters} cannot be written in this file's encoding, {self.codec}. "
                "Save the file as UTF-8 first.",
                file,
            ) from None
        return self.compression.compress(data) if self.compression else data


def decode_exactly(data: bytes, file: str, encoding: str | None = None) -> tuple[str, FileEncoding]:
    """Return the text, with its own line ends, and the way back to its bytes."""
    unpacked = decompress(data, file)
    decoded = Decoder(file, encoding).feed(unpacked, final=True)
    if decoded.fault:
        raise decoded.error(file, 1 + count_line_ends(decoded.text[: decoded.good]))
    # The right codec is the one that gives the same bytes again. So the way back is also proved.
    for codec in filter(None, (encoding, *_UNNAMED_CODECS)):
        for mark in ("", _BYTE_ORDER_MARK):
            with suppress(UnicodeEncodeError):
                if (mark + decoded.text).encode(codec) == unpacked:
                    return decoded.text, FileEncoding(codec, mark, compression_of(data))
    raise InputError(
        "its encoding has two spellings for some letter, so it could not be written back as it is. "
        "Save the file as UTF-8 first.",
        file,
    )
