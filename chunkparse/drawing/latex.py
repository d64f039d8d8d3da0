"""A tree for LaTeX's package `forest`."""

import re
from collections.abc import Mapping, Sequence

from chunkparse.drawing.diagram import Diagram, StyleName, texts_of
from chunkparse.drawing.layout import columns, rooted
from chunkparse.drawing.scripts import SHAPED_SCRIPTS, script_of
from chunkparse.support.text import visible
from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.span import children, walk
from chunkparse.trees.tree import Tree, as_written

_NARROW = 30  # characters, which fit even in one column of two
_FITTED = r"\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"
"""It shrinks a box that is wider than the line. `forest` has loaded the package that it needs."""
_TEXTBOOK = "for tree={parent anchor=south, child anchor=north, inner sep=2pt},"
_TRIANGLE = (
    r"triangle/.style={edge path={\noexpand\path[\forestoption{edge}] "
    "(.north west) -- (!u.south) -- (.north east) -- cycle;}},"
)
_FOR_ANY_ENGINE = re.compile(r"(?:(?![ĦħĸĿŀŉŦŧſ])[ -~¡£§«»¿À-ÖØ-öø-ſ–—‘’“”„…])*")
"""The letters that pdfLaTeX has in the font encoding T1."""
_ESCAPES = str.maketrans(
    {
        **{character: f"\\{character}" for character in "#$%&_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def forest(tree: Tree) -> str:
    r"""A `forest` environment, with no final line end. A wide one shrinks to fit the line.

    >>> print(forest(Tree(("5%", ","), ("CD", ","))))
    \begin{forest}
    [TOP [CD [{5\%}]] [{,} [{,}]]]
    \end{forest}
    """
    return _environment(Diagram(rooted(as_written(tree))), "plain", {})


def forest_file(diagrams: Sequence[Diagram], style: StyleName) -> str:
    """Return an environment for each tree, after a comment that says what the document needs."""
    texts = {text for diagram in diagrams for text in texts_of(diagram)}
    fonts: dict[str, str] = {}
    if unusual := sorted(text for text in texts if not _FOR_ANY_ENGINE.fullmatch(visible(text))):
        from chunkparse.drawing.fonts import family_for_tex  # it loads matplotlib

        fonts = {text: family_for_tex(visible(text)) for text in unusual}
        names = sorted(set(fonts.values()))
        comment = [
            r"Needs \usepackage{forest} and \usepackage{fontspec}.",
            "Engine: XeLaTeX or LuaLaTeX. pdfLaTeX lacks some of these letters.",
            f"Needs the font{'s' * (len(names) > 1)} {' and '.join(names)} to be installed.",
        ]
    elif all(map(str.isascii, texts)):
        comment = [r"Needs \usepackage{forest}.", "Engine: pdfLaTeX, XeLaTeX or LuaLaTeX."]
    else:
        comment = [
            r"Needs \usepackage{forest} and \usepackage[T1]{fontenc}.",
            "Engine: pdfLaTeX. With XeLaTeX or LuaLaTeX, leave out fontenc.",
        ]
    heading = "".join(f"% {line}\n" for line in comment)
    return heading + "\n".join(f"{_environment(each, style, fonts)}\n" for each in diagrams)


def _environment(diagram: Diagram, style: StyleName, fonts: Mapping[str, str]) -> str:
    tree = diagram.tree

    def node(text: str) -> str:
        return _node(text, fonts.get(text))

    forms = zip(tree.tokens, lookup_forms(tree.tokens), strict=True)
    # TeX prints a straight quote as a closing one.
    tokens = [form if token == '"' else token for token, form in forms]
    pieces = []
    for event in walk(tree.spans, len(tree.tokens)):
        if event is None:
            pieces.append("]")
        elif isinstance(event, int):
            word = f"[{node(tokens[event])}{', triangle' if event in diagram.triangles else ''}]"
            pieces.append(f" [{node(tree.tags[event])} {word}]" if tree.tags[event] else f" {word}")
        else:
            pieces.append(f" [{node(event.label)}")
    brackets = "".join(pieces).lstrip()
    if len(children(tree.spans, len(tokens))[-1]) > 1:
        brackets = f"[, phantom {brackets}]"
    lines = [r"\begin{forest}"]
    if style == "textbook":
        lines.append(_TEXTBOOK)
    if diagram.triangles:
        lines.append(_TRIANGLE)
    drawn = "\n".join([*lines, brackets, r"\end{forest}"])
    return drawn if columns(tree).width <= _NARROW else f"{_FITTED}{{%\n{drawn}}}"


def _node(text: str, font: str | None) -> str:
    """Outside braces, forest would read a comma, an equals sign or a square bracket."""
    escaped = visible(text).translate(_ESCAPES)
    if font:
        # These scripts join or reorder their letters, which fontspec does only if it is told.
        scripts = (name for name in map(script_of, text) if name in SHAPED_SCRIPTS)
        options = f"[Script={script}]" if (script := next(scripts, None)) else ""
        return f"{{\\fontspec{{{font}}}{options}{{}}{escaped}}}"
    return text if text.isalnum() else f"{{{escaped}}}"
