"""A net under all formats: it warns when much of what is parsed does not look like running text.

A format that no reader knows is taken for prose, and its columns, tags and times would be counted
as words. So each line is judged by its signs. None of those is a word of any language, or depends
on a script. The first lines of a file are all judged, and later ones at ever wider steps.
"""

import re
from collections import Counter
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.text import LINE_END, count_line_ends

_ATTRIBUTE = r"""[\w:.-]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s"'<>]++)"""
TAG = rf"</?[A-Za-z][\w:.-]*+(?>(?:\s++{_ATTRIBUTE})*)\s*+/?>"
"""A tag of XML or SGML. Its attributes have values, so that *a <b and c> d* is none."""

_DATE = r"\d{1,4}[./-]\d{1,2}[./-]\d{1,4}"
_TIME = r"\d{1,3}:\d{1,3}(?::\d\d)?(?:[.,]\d{1,6})?(?:Z|[ \u202f]?[AaPp][Mm]\b)?"
_CODE = r"(?:[A-Za-z#@](?=(?:[A-Za-z_.:#@-]*+\d){3})|\d{5}|\w+[_:]\d|\d+[-_]\d+[-_]\d)[\w.:#@-]*+"
_SECONDS = r"\d+\.\d+[ \t]+\d+\.\d+"
_LABEL_ITEM = rf"[\[(]?(?:{_DATE}(?:T{_TIME})?|{_TIME}|{_CODE}|{_SECONDS}|__\w+)[\])]?[,:]?"
_LINE_NUMBER = r"\d++(?:\t|  ++(?=\w)| (?=[A-Z][a-z]* [a-z]))"
_BOOK = r"[1-3]? ?[A-Z][a-z]{1,12} (?=\d+:\d+[ \t]+[A-Z])"  # before a chapter and a verse
LINE_LABEL = re.compile(
    rf"[ \t]*+(?:{_LINE_NUMBER}|(?:{_BOOK})?{_LABEL_ITEM}"
    rf"(?>(?:[ \t]++(?:(?:[-–|]|-->) )?{_LABEL_ITEM})*)(?:[ \t]++|$)(?:[-–|] )?)"
)
"""The IDs, dates and times that start each line of a log, or of a corpus of utterances."""

Source: TypeAlias = Literal["plain", "table", "document", "other"]
"""What the text is from: a plain file, a table's column, a document, or any other reader."""

_JUDGED = 300  # characters at the start of a line
_ENOUGH = 20_000  # characters from which a verdict need not wait for the end of the file
_STEPS = 100  # after each so many lines, one more is stepped over
_WIDEST_STEP = 47  # lines. It is a prime, so that it does not keep pace with a file's records.
_LONGEST_LINE = 4000  # characters, after which the rest of a line is judged as another
_MUCH = 1 / 3
_FEWEST_LINES = 3
_FEWEST_WORDS = 7  # more lines of one word than a short list has

_TREE = re.compile(r"\s*\(\s*[A-Z]*\s*\([A-Z]\S*\s+\(|.*\([A-Z]\S{0,9} [^\s()]+\)\)")
_TAGGED_WORD = re.compile(
    r"\S+[/_|](?:[A-Z][A-Z\d$+*-]{0,9}|[a-z]{1,4}[$*]?(?:-[a-z]{2})?|\W{1,2})"
)
_WORD_AND_TAGS = re.compile(
    r"\S+(?: \S+)? [A-Z][A-Z\d$-]{0,11}|[^\w\s]+ [^\w\s]+(?: O)?"
    r"|(\w)\S* [A-Z][A-Z$]{1,5} (?i:\1)\S*"  # a word, its tag and its lemma
)
_CHAT_TIER = re.compile(r"\*[A-Z]\w{1,6}:\s|%[a-z]{3,4}:\s")
_CUE_TIMES = re.compile(r"\s*\d[\d:.,]+ --> \d")
_JSON = re.compile(r"""\s*(?:[\[{]\s*)*"[^"]*"\s*:\s*(?:["\[{\d-]|true|false|null)|\s*\["[^"]*",""")
_MARKUP = re.compile(r"\s*<[^\s<>][^<>]*>(?:\s*$|\s*<)|\s*<[psh]>|.*(?:</\w[\w:.-]*>|<\w+ \w+=|/>)")
_SETTING = re.compile(
    r"\s*(?:[\w.\[\]-]+ ?[:+]?= ?\S"  # wheel = 3
    r"|[a-z_][\w-]*(?::(?: \S+)?| \"[^\"]*\")$"  # YAML, and gettext
    r"|[A-Z][A-Z\d]{1,3} {0,2}- |@\w+\{"  # the records of a bibliography
    r"|(?:[A-Z]\w+(?:-[A-Z]\w*)+|Received): "  # what a mail's header has for programs
    r"|# ::|:[A-Za-z][\w-]+ \S)"  # AMR
)
_FIELD = re.compile(r"\s*<?[A-Za-z][\w /-]{0,24}: ?\S+(?: \S+){0,2}(?<![.?!,;\"”…])$")
_PROGRAM = re.compile(
    r".*(?:\w\([^()]*\)[;:]?|[{}]|\);)$"  # by how the line ends
    r"|\s*(?:#include|import [\w.]+$|def \w+\(|\\[a-z]+[ {\[])"  # by how it starts
    r"|.*(?:\{\{|\[\[.*\]\]|\|\|\||\{[A-Z] |\\[a-z]+\{)"  # wikis, corpora's codes, and TeX
)
_ADDRESS = re.compile(r"\s*<?(?:https?://|www\.)[^\s,;|]+")
_LONE_BAR = re.compile(r"(?<!\|)\|(?!\|)")
_SYMBOLS = re.compile(r"[0-9=_{}<>\\|\[\]#@^~+/]")
_LONG_CODE = re.compile(r"[A-Za-z0-9+/=]{40}")
_TIGHT_DELIMITER = re.compile(r'(?<!\d)[,;](?=[^\s"”’\')\]—_*-])|[,;](?=[A-Za-z]|"\w)')


class Look(NamedTuple):
    """What some lines look like, and how a plain file of such lines can be read."""

    what: str
    remedy: str


_TAKE_OUT = "Take out what is no text, or leave the file out."
_AS_CORPUS = "Add --file-format corpus to leave those out."
_TREES = Look("trees", "If it is, add --input trees.")
_TAGGED = Look("words with their tags", "Add --input tagged.")
_WORD_LINES = Look(
    "a word a line, with its tags", "Add --input conll, with a blank line after each sentence."
)
_VERTICAL = Look("a word a line, with its tags", "Add --file-format vertical.")
_TAB_COLUMNS = Look("a table", "Add --file-format tsv --column {column}.")
_COLUMNS = Look("a table", "Add --file-format csv --column {column}.")
_CHAT = Look("a transcript in CHAT", "Add --file-format chat.")
_RECORDS = Look("JSON", "If the whole file is, add --file-format jsonl.")
_TAGS = Look("markup in angle brackets", "Add --file-format corpus to leave that out.")
_LABELS = Look("lines that start with IDs, dates or times", _AS_CORPUS)
_FIELDS = Look("names with their values", _TAKE_OUT)
_FORM = Look("a form or a header", _TAKE_OUT)
_CODE_LINES = Look("a program, or markup", _TAKE_OUT)
_FIGURES = Look("numbers or codes", _TAKE_OUT)
_ONE_WORD = _WORD_LINES._replace(what="a word a line")


def look_of(line: str) -> Look | None:
    """Return what a line looks like, or None if it may be running text.

    >>> look_of("The_DT tide_NN turned_VBD ._.").what
    'words with their tags'
    >>> look_of("In 1998, 4.5% of the fleet (12 boats) was sold.") is None
    True
    """
    items = line.split()
    if _ADDRESS.fullmatch(line):
        return None
    if _TREE.match(line):
        return _TREES
    if len(items) > 2 and sum(map(bool, map(_TAGGED_WORD.fullmatch, items))) > 0.7 * len(items):
        return _TAGGED
    if _CHAT_TIER.match(line):
        return _CHAT
    if _JSON.match(line):
        return _RECORDS
    if _MARKUP.match(line):
        return _TAGS
    cells = line.strip().split("\t")
    # One tab may follow the marker of a list's item.
    if len(cells) > 2 or (len(cells) == 2 and not re.fullmatch(r"\W*\w{1,3}[.)]|\W", cells[0])):
        is_words = all(" " not in cell.strip() for cell in cells) and not cells[0].isdecimal()
        return _VERTICAL if is_words and len(cells[0]) < 25 else _TAB_COLUMNS
    if len(_LONE_BAR.findall(line)) > 1 or _is_delimited(line, items):
        return _COLUMNS
    if LINE_LABEL.match(line) or _CUE_TIMES.match(line):
        return _LABELS
    if _WORD_AND_TAGS.fullmatch(line.strip()) and not line.isupper():
        return _WORD_LINES
    if _SETTING.match(line):
        return _FIELDS
    if _FIELD.match(line):
        return _FORM
    if _PROGRAM.match(line):
        return _CODE_LINES
    written = "".join(items)
    is_one_code = len(items) == 1 and bool(_LONG_CODE.match(written))
    if is_one_code or len(_SYMBOLS.findall(written)) > 0.4 * len(written):
        return _FIGURES
    return _ONE_WORD if len(items) == 1 and len(written) < 20 and written.isascii() else None


def _is_delimited(line: str, items: list[str]) -> bool:
    """Whether commas or semicolons with no space after them part short cells from a longer one."""
    if line.count(";") + line.count(",") < 2 or not _TIGHT_DELIMITER.search(line):
        return False
    cells = re.split("[,;]", line)
    tight = [cell for cell in cells if cell and " " not in cell and cell.isascii()]
    return (
        len(tight) > 1
        and (len(tight) > 3 or cells[0] in tight or cells[-1] in tight)
        and any(any(map(str.isdigit, cell)) or "_" in cell for cell in tight)
    )


class ProseCheck:
    """Sees the text of one file as it is read, and tells `warn` at most once.

    Parameters:
        file: The name of the file.
        source: What the text is from, which decides the remedy.
        warn: Gets what the text looks like, and the whole warning. With None, nothing is judged.
    """

    def __init__(self, file: str, source: Source, warn: Callable[[str, str], None] | None) -> None:
        self._file = file
        self._source = source
        self._warn = warn
        self._characters = 0
        self._lines = 0
        self._passed = 0  # lines since the last that was judged
        # The characters and the lines that the judged lines of each look stand for.
        self._characters_like: Counter[Look] = Counter()
        self._lines_like: Counter[Look] = Counter()
        self._examples: dict[Look, tuple[int | None, str]] = {}
        self._words_by_column: Counter[int] = Counter()
        self._open_line = ""
        self._last_line = 1

    def see(self, text: str, first_line: int | None) -> None:
        """Take the next whole lines, or a cell, a paragraph or a turn."""
        if not self._warn:
            return
        before = self._lines
        lines = LINE_END.split(text) if "\r" in text else text.split("\n")
        for offset, line in enumerate(lines):
            if line:
                self._passed += 1
                if self._passed > self._lines // _STEPS or self._passed == _WIDEST_STEP:
                    self._judge(line, first_line and first_line + offset)
        if self._characters > _ENOUGH and self._lines > before:
            self._conclude()

    def see_piece(self, text: str, first_line: int) -> None:
        """Take the next piece of a plain file, whose last line may go on in the next."""
        if not self._warn:
            return
        end = max(text.rfind("\n"), text.rfind("\r")) + 1
        if end:
            start = self._open_line
            self._open_line = ""
            self.see(start + text[:end], first_line)
        self._open_line += text[end:]
        self._last_line = first_line + count_line_ends(text)
        if len(self._open_line) > _ENOUGH:  # all of a file may be one line
            self._see_open_line()

    def _see_open_line(self) -> None:
        line = self._open_line
        self._open_line = ""
        for start in range(0, len(line), _LONGEST_LINE):
            self.see(line[start : start + _LONGEST_LINE], self._last_line)

    def finish(self) -> None:
        """Give the verdict on a file that has ended."""
        self._see_open_line()
        self._conclude()

    def _judge(self, line: str, number: int | None) -> None:
        weight = self._passed
        self._passed = 0
        start = line[:_JUDGED].replace("\u2029", " ").rstrip()
        if not start:
            return
        self._characters += weight * len(line)
        self._lines += weight
        if look := look_of(start):
            # A mail or a letter has a few lines such as "Subject: Tides", so those count half.
            size = len(line) // 2 if look is _FORM else len(line)
            self._characters_like[look] += weight * size
            self._lines_like[look] += weight
            self._examples.setdefault(look, (number, start))
            if look in (_TAB_COLUMNS, _COLUMNS):
                self._count_words(start, look)

    def _count_words(self, line: str, look: Look) -> None:
        """Note how much text each column has, so that the remedy can name the one with most."""
        cells = re.split("\t" if look is _TAB_COLUMNS else r"[,;](?! )|\|", line)
        for column, cell in enumerate(cells, 1):
            self._words_by_column[column] += len(re.findall(r"[^\W\d_]{2,}", cell))

    def _conclude(self) -> None:
        """Warn if much of what has been seen is no running text."""
        if not (self._warn and (look := self._verdict())):
            return
        number, line = self._examples[look]
        cause = (
            f"much of this {'column' if self._source == 'table' else 'file'} looks like "
            f"{look.what}, as in {excerpt(line.strip())}, but is parsed as running text. "
        )
        self._warn(look.what, str(InputError(cause + self._remedy(look), self._file, number)))
        self._warn = None

    def _verdict(self) -> Look | None:
        lines = self._lines_like
        if self._source == "plain" and lines[_ONE_WORD] > max(0.8 * self._lines, _FEWEST_WORDS):
            return _ONE_WORD
        # A time on a line of its own is short, but may come before each line of text.
        if lines[_LABELS] >= max(0.45 * self._lines, _FEWEST_LINES):
            return _LABELS
        sizes = self._characters_like.copy()
        del sizes[_ONE_WORD]
        if not sizes or sizes.total() < _MUCH * self._characters:
            return None
        look = sizes.most_common(1)[0][0]
        # One or two such lines are chance, unless their signs are sure or the file has no others.
        odd_lines = lines.total() - lines[_ONE_WORD]
        is_sure = look in (_TREES, _TAGGED, _RECORDS, _TAGS, _CHAT) or self._characters > _ENOUGH
        is_all = odd_lines == self._lines and odd_lines > 1
        return look if odd_lines >= _FEWEST_LINES or is_sure or is_all else None

    def _remedy(self, look: Look) -> str:
        if self._source == "table":
            return look.remedy if look is _TAGGED else "Name the text's column with --column."
        if self._source == "document":
            return "Take out what is no text, or save it as plain text, which may be understood."
        if self._source == "other":
            return look.remedy if look is _TAGGED else _TAKE_OUT
        remedy = look.remedy
        if look in (_TAB_COLUMNS, _COLUMNS):
            remedy = remedy.format(column=self._words_by_column.most_common(1)[0][0])
            if self._lines_like[look] < 0.8 * self._lines:
                remedy = f"Take out the lines that are no part of it, and a{remedy[1:]}"
        return f"{remedy} If it is running text, add --file-format plain."
