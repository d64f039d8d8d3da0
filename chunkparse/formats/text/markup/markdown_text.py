"""The text of Markdown: CommonMark, with GitHub's tables, footnotes and task lists."""

import re
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin
from mdit_py_plugins.tasklists import tasklists_plugin

from chunkparse.formats.io.decoding import DocumentError, decode
from chunkparse.formats.text.markup.html_text import LINE_MARK, UNSHOWN, html_passages
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, reading

_START_TAG = re.compile(r"<(\w+)(?:\s[^<>]*)?(?<!/)>")
_CALLOUT_MARK = re.compile(r"\[![A-Za-z]+\]|:{3,} *(?:[\w-]+|\{.*\})?")
_FRONT_MATTER = re.compile(r"---+[ \t]*\n\s*+(?>(?:#.*\n\s*+)*)[\"']?[\w.-]+(?: \w+)?[\"']? *:")
_PROSE = re.compile(r"[A-Z“\"][\w'’]*(?:[,;:]? [a-zA-Z][\w'’-]*){4}")
_CELL_EDGE = re.compile(r"(?<!\\)\|")


def read_markdown(file: DocumentFile) -> list[Passage]:
    text = decode(file.data, file.name, file.encoding)
    markdown = MarkdownIt("js-default", {"html": True})
    markdown.use(footnote_plugin).use(tasklists_plugin)
    if _FRONT_MATTER.match(text):  # else --- is a rule
        markdown.use(front_matter_plugin)
    markdown.use(dollarmath_plugin).disable("math_inline")  # one $ is more often money
    references: dict[str, Any] = {}
    with reading("Markdown", file.name):
        tokens = [t for t in markdown.parse(text, references) if not t.type.startswith("math")]
        _tell_losses(tokens, text.split("\n"), markdown.options["maxNesting"], file)
        for label, number in references.get("footnotes", {}).get("refs", {}).items():
            if number < 0:
                file.warn(f"nothing refers to the note [^{label[1:]}], so it is not read.")
        for token in tokens:
            mark = f"<?{LINE_MARK} {token.map[0] + 1}>" if token.map else ""
            if token.type == "html_block":
                token.content = mark + token.content
            elif token.children:
                _settle_inline(token.children)
                token.children.insert(0, Token("html_inline", "", 0, content=mark))
        return html_passages(markdown.renderer.render(tokens, markdown.options, references), file)


def _tell_losses(tokens: list[Token], lines: list[str], deepest: int, file: DocumentFile) -> None:
    """Tell of text that the library, or Markdown's own rules, would leave out in silence."""
    columns, has_indented_prose = 0, False
    for token in tokens:
        line = token.map[0] + 1 if token.map else 0
        if token.nesting > 0 and token.level + 1 >= deepest:
            cause = (
                f"lists and quotations lie {deepest // 2} or more deep here, which is the limit."
            )
            raise DocumentError(f"{cause} Indent them less.", file.name, line or None)
        if token.type == "fence" and token.map and token.content.strip():
            if token.map[1] - line == len(token.content.removesuffix("\n").split("\n")):
                file.warn("this block of code is never closed, so all after it is left out.", line)
        elif token.type == "code_block" and _PROSE.match(token.content) and not has_indented_prose:
            has_indented_prose = True
            cause = "text that is indented by four spaces is code in Markdown, and is left out."
            file.warn(f"{cause} If it is prose, add --file-format plain.", line)
        elif token.type in ("table_open", "th_open"):
            columns = columns + 1 if token.type == "th_open" else 0
        elif token.type == "tr_open" and columns:
            cells = _CELL_EDGE.split(lines[line - 1].lstrip("> \t").removeprefix("|"))
            if "".join(cells[columns:]).strip():
                file.warn("this row has more cells than its header, and they are left out.", line)


def _settle_inline(tokens: list[Token]) -> None:
    """Drop the marks of callouts. A <script> that is only spoken of must not hide what follows."""
    tags = {token.content.lower() for token in tokens if token.type == "html_inline"}
    for token in tokens:
        if token.type == "text" and _CALLOUT_MARK.fullmatch(token.content):
            token.content = ""
        elif token.type == "html_inline" and (opened := _START_TAG.fullmatch(token.content)):
            name = opened[1].lower()
            if name in UNSHOWN and f"</{name}>" not in tags:
                token.type = "text"
