"""Reads a Tregex pattern. docs/search.md gives the language."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from chunkparse.support.errors import UsageError, excerpt, nearest
from chunkparse.support.limits import MAX_PATTERN_DEPTH
from chunkparse.trees.tregex.conditions import (
    ANY_NODE,
    AllOf,
    AnyOf,
    Binds,
    Captures,
    Condition,
    HasLabel,
    HasLemma,
    IsRoot,
    Negated,
    Optionally,
    Related,
    SameLabel,
    SameNode,
)
from chunkparse.trees.tregex.labels import compile_expression
from chunkparse.trees.tregex.relations import RELATIONS

_LETTER = r"[^\s()/|@!#%&=?\[\]<>~.,$:{};]"
_SYMBOL = "|".join(map(re.escape, sorted([*RELATIONS, "<..."], key=len, reverse=True)))
_NODE = rf"[\s!(]*+(?:{_LETTER}|[/@~{{]|=(?!=))"

_SPACE = re.compile(r"\s*")
_RELATION = re.compile(_SYMBOL)
_CHAIN = re.compile(r"([<>.,])\+\s*\(")
# Tregex has no literal that starts with a digit or ends in $. Here `CD < 7` and `PRP$` are
# literals where no node follows, so every pattern that Tregex takes keeps its meaning.
_NUMBERED = re.compile(rf"(<<<|<|>)(?:(-?)|(-?)\s+)([0-9]{{1,9}}+)(?={_NODE})")
_WORD_WITH_DIGITS = re.compile(rf"(?:<<<|<|>)-?\s+[0-9]++{_LETTER}")
_LITERAL = re.compile(rf"{_LETTER}++(?:\$(?![-+.,]|{_NODE}))?")
_EXPRESSION = re.compile(r"/((?>(?:\\.|[^\\/])*))/", re.DOTALL)
_GROUP = re.compile(r"#\s*([0-9]{1,9})\s*%\s*(\w+)")
_NAME = re.compile(r"[^\W\d][\w-]*")
_NAMING = re.compile(r"=(?!=)")
_NEXT_LABEL = re.compile(rf"\|(?={_LETTER}|[/{{])")
_ATTRIBUTE = re.compile(r"\{\s*(\w+)\s*:")
# Between braces nothing is a relation, so a lemma may hold a full stop or a comma.
_LEMMA = re.compile(r"[^\s/|;{}][^\s|;{}]*")
_NEXT_RELATIONS = re.compile(rf"\|(?=[\s!?\[(]*+(?:{_SYMBOL}))")
_CONDITION = re.compile(rf"[!?\[(]|{_SYMBOL}")

_SHOWN = 60


class PatternError(UsageError):
    """A pattern that cannot be read. The message points at the column."""

    cause = ""
    column = 1
    """What is wrong, and where, counting characters from 1."""


def parse_pattern(text: str) -> Condition:
    """The condition that a matching node meets.

    >>> parse_pattern("__ !> _ROOT_")
    Negated(part=Related(symbol='>', target=IsRoot(), number=None, chain=None))
    """
    reader = _PatternReader(text)
    pattern = reader.pattern()
    if reader.ahead():
        reader.unexpected("a relation such as < or $")
    return pattern


def _all_of(parts: list[Condition]) -> Condition:
    flat = [each for p in parts for each in (p.parts if isinstance(p, AllOf) else (p,))]
    return flat[0] if len(flat) == 1 else AllOf(tuple(flat))


def _any_of(parts: list[Condition]) -> Condition:
    return parts[0] if len(parts) == 1 else AnyOf(tuple(parts))


class _PatternReader:
    """Recursive descent, with a method for each rule of the grammar."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.depth = self.negations = 0
        self.names: set[str] = set()

    def pattern(self) -> Condition:
        """node relations? (`||` node relations?)*. Older Tregex writes `|` for `||`."""
        bare: list[bool] = []
        single_bar: int | None = None

        def alternative() -> Condition:
            bracketed = self.ahead() == "("
            node = self.node()
            related = self.sees(_CONDITION)
            found = _all_of([node, self.relations()]) if related else node
            bare.append(not related and not bracketed)
            if single_bar is not None and bare[-1] != bare[-2]:
                self.fail(
                    "this | may join two labels or two patterns. "
                    "Write A|B with no spaces for labels, and || for patterns.",
                    single_bar,
                )
            return found

        def separator() -> bool:
            nonlocal single_bar
            if self.take("||"):
                single_bar = None
                return True
            single_bar = self.at
            return self.take("|")

        return self.alternatives(alternative, separator)

    def alternatives(self, part: Callable[[], Condition], more: Callable[[], object]) -> Condition:
        """Each alternative may give the same name."""
        before = set(self.names)
        given = set()
        parts: list[Condition] = []
        while not parts or more():
            self.names = set(before)
            parts.append(part())
            given |= self.names
        self.names = given
        return _any_of(parts)

    def relations(self) -> Condition:
        return self.alternatives(self.conjunction, lambda: self.match(_NEXT_RELATIONS))

    def conjunction(self) -> Condition:
        parts = [self.condition()]
        while self.take("&") or self.sees(_CONDITION):
            parts.append(self.condition())
        return _all_of(parts)

    def condition(self) -> Condition:
        if self.take("!"):
            self.negations += 1
            with self.nested():
                part = self.condition()
            self.negations -= 1
            return Negated(part)
        if self.take("?"):
            with self.nested():
                return Optionally(self.condition())
        for opening, closing in ("[]", "()"):
            if self.take(opening):
                with self.nested(closing):
                    return self.relations()
        return self.relation()

    def relation(self) -> Condition:
        start = self.at
        if found := self.match(_CHAIN):
            with self.nested(")"):
                chain = self.description(in_chain=True)
            return Related(found[1], self.node(), chain=chain)
        if not self.sees(_WORD_WITH_DIGITS) and (found := self.match(_NUMBERED)):
            if not (number := int(found[4])):
                self.fail("children are counted from 1, or from -1 at the end.", start)
            return Related(found[1], self.node(), -number if found[2] or found[3] else number)
        if not (found := self.match(_RELATION)):
            self.unexpected("a relation such as < or $")
        return self.children() if found[0] == "<..." else Related(found[0], self.node())

    def children(self) -> Condition:
        if not self.take("{"):
            self.unexpected("the children, as in { DT ; NN },")
        with self.nested("}"):
            parts = [self.pattern()]
            while self.take(";"):
                parts.append(self.pattern())
        listed = [Related("<", part, number) for number, part in enumerate(parts, 1)]
        return AllOf((*listed, Negated(Related("<", ANY_NODE, len(parts) + 1))))

    def node(self) -> Condition:
        if self.take("("):
            with self.nested(")"):
                return self.pattern()
        description = self.description()
        if not self.match(_NAMING):
            return description
        name, start = self.name()
        if self.negations:
            self.fail(
                f"{excerpt(name)} names a node under !, which is never found. Drop it.", start
            )
        if name in self.names:
            self.fail(f"{excerpt(name)} is given twice. Write ={name} alone for that node.", start)
        self.names.add(name)
        return _all_of([description, Binds(name)])

    def description(self, in_chain: bool = False) -> Condition:
        negated = self.take("!")
        basic = self.take("@")
        found: Condition
        if not in_chain and self.take("~"):
            found = SameLabel(self.known_name(), basic)
        elif not in_chain and not basic and self.match(_NAMING):
            found = SameNode(self.known_name())
        else:
            found = self.labels(basic, in_chain)
        return Negated(found) if negated else found

    def labels(self, basic: bool, in_chain: bool) -> Condition:
        literals: set[str] = set()
        expressions: list[Any] = []
        lemmas: list[Condition] = []
        while True:
            if self.ahead() == "/":
                expressions.append(self.expression())
            elif self.ahead() == "{":
                lemmas.append(self.lemma())
            elif found := self.match(_LITERAL):
                literals.add(found[0])
            else:
                self.unexpected("a label, a /regular expression/ or __", hint=True)
            if not _NEXT_LABEL.match(self.text, self.at):
                break
            self.at += 1
        if self.ahead() == "#":
            if literals or lemmas or len(expressions) > 1 or in_chain:
                self.fail("a variable group needs one regular expression, outside any +( ).")
            return Captures(expressions[0], tuple(self.groups(expressions[0])), basic)
        if "__" in literals:
            return ANY_NODE
        labelled = HasLabel(frozenset(literals - {"_ROOT_"}), tuple(expressions), basic)
        alternatives: list[Condition] = [IsRoot()] if "_ROOT_" in literals else []
        if labelled.literals or expressions:
            alternatives.append(labelled)
        return _any_of(alternatives + lemmas)

    def lemma(self) -> HasLemma:
        """`{lemma:` spelling (`|` spelling)* `}`, where each is a literal or an expression."""
        opened = self.at
        attribute = self.match(_ATTRIBUTE)
        if not attribute or attribute[1] != "lemma":
            self.fail(
                "braces describe a word by its lemma alone, as in {lemma:give}. "
                "For a tag and a word, write VBD < gave.",
                opened,
            )
        literals: set[str] = set()
        expressions: list[Any] = []
        while not (literals or expressions) or self.take("|"):
            if self.ahead() == "/":
                expressions.append(self.expression())
            elif found := self.match(_LEMMA):
                literals.add(found[0])
            else:
                self.unexpected("a lemma or a /regular expression/")
        if self.ahead() == ";":
            self.fail("braces hold only a lemma. For its tag, write VBD < {lemma:give}.")
        if not self.ahead():
            self.fail("this { is never closed. Add }.", opened)
        if not self.take("}"):
            self.unexpected("| or }")
        return HasLemma(HasLabel(frozenset(literals), tuple(expressions)))

    def expression(self) -> Any:
        start = self.at
        if not (found := self.match(_EXPRESSION)):
            self.fail("this regular expression has no closing /. Add it.")
        try:
            return compile_expression(found[1])
        except ValueError as error:
            self.fail(f"this regular expression is faulty: {error}. Fix it.", start)

    def groups(self, expression: Any) -> Iterator[tuple[int, str]]:
        while self.ahead() == "#":
            start = self.at
            if not (found := self.match(_GROUP)):
                self.fail("a variable group is a number and a name. Write it as #1%name.")
            if int(found[1]) > expression.groups:
                self.fail(f"the regular expression has no group {found[1]}. Add brackets.", start)
            yield int(found[1]), found[2]

    def name(self) -> tuple[str, int]:
        if not (found := self.match(_NAME)):
            self.unexpected("a name that starts with a letter")
        return found[0], found.start()

    def known_name(self) -> str:
        name, start = self.name()
        if name not in self.names:
            remedy = nearest(name, self.names) if self.names else f"Name one, as in NP={name}."
            self.fail(f"no node before this is named {excerpt(name)}. {remedy}", start)
        return name

    @contextmanager
    def nested(self, closing: str = "") -> Iterator[None]:
        opened = self.at - 1
        self.depth += 1
        if self.depth > MAX_PATTERN_DEPTH:
            self.fail(f"this nests over {MAX_PATTERN_DEPTH} deep, the limit. Flatten it.", opened)
        yield
        self.depth -= 1
        if closing and not self.take(closing):
            if not self.ahead():
                self.fail(f"this {self.text[opened]} is never closed. Add {closing}.", opened)
            self.unexpected(f"a relation or {closing}")

    def ahead(self) -> str:
        """Skip white space, and give the next character, if there is one."""
        if space := _SPACE.match(self.text, self.at):
            self.at = space.end()
        return self.text[self.at : self.at + 1]

    def sees(self, wanted: re.Pattern[str]) -> re.Match[str] | None:
        self.ahead()
        return wanted.match(self.text, self.at)

    def match(self, wanted: re.Pattern[str]) -> re.Match[str] | None:
        if found := self.sees(wanted):
            self.at = found.end()
        return found

    def take(self, wanted: str) -> bool:
        self.ahead()
        taken = self.text.startswith(wanted, self.at)
        if taken:
            self.at += len(wanted)
        return taken

    def unexpected(self, wanted: str, hint: bool = False) -> NoReturn:
        met = self.ahead()
        word = _LITERAL.match(self.text, self.at)
        cause = f"found {excerpt(word[0] if word else met)}" if met else "the pattern ends"
        remedy = " Write punctuation as a regular expression, as in /^,$/." if hint else ""
        self.fail(f"{cause} where {wanted} should be.{remedy}")

    def fail(self, message: str, at: int | None = None) -> NoReturn:
        at = self.at if at is None else at
        first = max(0, at - _SHOWN)
        shown = "".join(c if c.isprintable() else " " for c in self.text[first : at + _SHOWN])
        from rich.cells import cell_len

        caret = " " * cell_len(shown[: at - first]) + "^"
        error = PatternError(f"column {at + 1} of the pattern: {message}\n  {shown}\n  {caret}")
        error.cause = message
        error.column = at + 1
        raise error
