"""ELAN's own .eaf files, and the tab-delimited text that it exports.

The export has the tier and the participant, then the begin, the end and the duration in one or
several units, and then the annotation. Any of the first may be left out. In its other layout there
is a header, and a column for each tier after the times. Audacity's labels fit the first layout.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree import ElementTree
from xml.parsers.expat import ErrorString

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.transcripts.tiers import Annotation, Tier

_TIME = re.compile(
    r"(?P<clock>\d{1,3}(?::\d\d){1,2}(?:[.,]\d{1,6})?)|(?P<frames>\d\d(?::\d\d){3})"
    r"|(?P<seconds>\d{1,7}[.,]\d{1,9})|(?P<milliseconds>\d{1,10})"
)
# The names in the header are translated, but not their units.
_TIME_HEADING = re.compile(r"Begin Time|.* - (?:hh:mm:ss\.ms|ss\.msec|msec|PAL|NTSC).*")
_FRAMES_A_SECOND = 25
_MOST_NAMES = 2  # columns before the times
_SAMPLE = 50  # lines
_DEEPEST_TIER = 8


class _ElanLayout(NamedTuple):
    """The columns of the begin, of the end, and of the first annotation."""

    begin: int
    end: int
    text: int


def looks_like_elan(lines: Sequence[str]) -> bool:
    if any("<ANNOTATION_DOCUMENT" in line for line in lines[:5]):
        return True
    header, rows = _table(lines[:_SAMPLE])
    layout = _layout([cells for _, cells in rows])
    if not layout:
        return False
    units = {_unit(cell) for cell in rows[0][1][layout.begin : layout.text]}
    # Two whole numbers that grow, after a name, may well be something else.
    is_sure = bool(header) or units != {"milliseconds"} or layout.begin * len(rows) > 1
    return is_sure and any(re.search(r"[^\W\d]", "".join(c[layout.text :])) for _, c in rows)


def read_elan(lines: Sequence[str], file: str) -> list[list[Tier]]:
    """Return the tiers of each recording. One export may be of several."""
    if any("<ANNOTATION_DOCUMENT" in line for line in lines[:5]):
        return [_read_eaf("\n".join(lines), file)]
    header, rows = _table(lines)
    layout = _layout([cells for _, cells in rows[:_SAMPLE]])
    if not layout:
        cause = "this has no columns of begin and end times, as a table from ELAN has."
        raise DocumentError(f"{cause} Choose another --file-format.", file)
    recordings: dict[str, dict[tuple[str, str], Tier]] = defaultdict(dict)
    for number, cells in rows:
        if len(cells) <= layout.end or not (
            _unit(cells[layout.begin]) and _unit(cells[layout.end])
        ):
            cause = "this row has no begin and end time. Fix it, or export the table again."
            raise DocumentError(cause, file, number)
        start = _seconds(cells[layout.begin])
        end = _seconds(cells[layout.end])
        name, participant = [*cells[: layout.begin], "", ""][:2]
        tiers = recordings[next((cell for cell in cells if cell.endswith(".eaf")), "")]
        for column, text in enumerate(cells[layout.text :], layout.text):
            if not layout.begin and column < len(header):
                name = header[column]
            elif column > layout.text:
                break
            if not text.endswith(".eaf"):
                tier = tiers.setdefault((name, participant), Tier(name, participant))
                tier.annotations.append(Annotation(start, end, text, number))
    return [list(tiers.values()) for tiers in recordings.values()]


def _table(lines: Sequence[str]) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """Return the header, and each row after its line. Lines on the media files are left out."""
    header: list[str] = []
    rows = []
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith(("#", '"#')):
            continue
        cells = [_unquoted(cell.strip()) for cell in line.split("\t")]
        if any(map(_TIME_HEADING.fullmatch, cells)):
            header = cells
        else:
            rows.append((number, cells))
    return header, rows


def _unquoted(cell: str) -> str:
    is_quoted = (
        len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in cell[1:-1].replace('""', "")
    )
    return cell[1:-1].replace('""', '"') if is_quoted else cell


def _layout(rows: Sequence[Sequence[str]]) -> _ElanLayout | None:
    if not rows:
        return None
    units = []
    for column in range(len(rows[0])):
        own = [_unit(row[column]) if column < len(row) else None for row in rows]
        # A damaged row is refused later, by its line.
        units.append(own[0] if own.count(own[0]) >= 0.8 * len(own) else None)
    for begin, unit in enumerate(units[: _MOST_NAMES + 1]):
        after = next((at for at in range(begin, len(units)) if not units[at]), len(units))
        if unit and unit in units[begin + 1 : after]:
            end = units.index(unit, begin + 1)
            whole = [row for row in rows if row[end:] and _unit(row[begin]) and _unit(row[end])]
            if all(_seconds(row[begin]) <= _seconds(row[end]) for row in whole):
                return _ElanLayout(begin, end, after)
    return None


def _unit(cell: str) -> str | None:
    found = _TIME.fullmatch(cell)
    return found.lastgroup if found else None


def _seconds(cell: str) -> float:
    unit = _unit(cell)
    if unit == "milliseconds":
        return int(cell) / 1000
    numbers = [float(part) for part in cell.replace(",", ".").split(":")]
    frames = numbers.pop() if unit == "frames" else 0
    whole = sum(number * 60**power for power, number in enumerate(reversed(numbers)))
    return whole + frames / _FRAMES_A_SECOND


def _read_eaf(text: str, file: str) -> list[Tier]:
    remedy = "Save it again in ELAN, or get a whole copy."
    if "<!ENTITY" in text:
        raise DocumentError(
            f"this declares an entity, which could unpack to any size. {remedy}", file
        )
    try:
        document = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        cause = f"this is not well-formed XML: {ErrorString(error.code)}."
        raise DocumentError(f"{cause} {remedy}", file, error.position[0]) from None
    # A slot that is not aligned takes the time of the one before it.
    slots: dict[str | None, float] = {}
    seconds = 0.0
    for slot in document.iter("TIME_SLOT"):
        if _unit(slot.get("TIME_VALUE", "")):
            seconds = _seconds(slot.attrib["TIME_VALUE"])
        slots[slot.get("TIME_SLOT_ID")] = seconds
    by_id = {each.get("ANNOTATION_ID"): each for each in document.iterfind("TIER/ANNOTATION/*")}
    tiers = []
    for element in document.iterfind("TIER"):
        tiers.append(Tier(element.get("TIER_ID", ""), element.get("PARTICIPANT", "").strip()))
        for annotation in element.iterfind("ANNOTATION/*"):
            # An annotation of a dependent tier has the times of the one that it refers to.
            aligned = annotation
            for _ in range(_DEEPEST_TIER):
                aligned = by_id.get(aligned.get("ANNOTATION_REF", ""), aligned)
            start = slots.get(aligned.get("TIME_SLOT_REF1"), 0.0)
            end = slots.get(aligned.get("TIME_SLOT_REF2"), start)
            value = annotation.findtext("ANNOTATION_VALUE", "")
            tiers[-1].annotations.append(Annotation(start, end, value, None))
    return tiers
