"""What there is to tell a user of what was read, skipped or ignored."""

from collections.abc import Iterator

from chunkparse.formats.treebanks.detection import DIALECTS
from chunkparse.formats.treebanks.faults import without_remedy
from chunkparse.formats.treebanks.reader import ReadReport
from chunkparse.support.errors import InputError
from chunkparse.support.text import count, listed


def reading_remarks(reading: ReadReport, dialects: bool = True) -> Iterator[str]:
    """A line for each dialect that was found in a treebank, and for all that was left out."""
    for name, number in reading.dialects.most_common() if dialects else ():
        share = f", in {count(number, 'file')}" * (len(reading.dialects) > 1)
        yield f"Dialect: {DIALECTS[name]}{share}."
    for files, why in (
        (reading.stray_files, "without trees or chunks"),
        (reading.copies, "with the name of another in a second format"),
    ):
        if files:
            yield f"Skipped {count(len(files), 'file')} {why}: {listed(files)}"
    if reading.wordless_trees:
        yield f"Skipped {count(reading.wordless_trees, 'tree')} with no words."
    yield from map(skipped_remark, reading.bad_trees)
    if reading.bad_trees:
        yield f"Skipped {count(len(reading.bad_trees), 'malformed sentence')}."


def skipped_remark(error: InputError) -> str:
    return f"skipped: {without_remedy(error)}"
