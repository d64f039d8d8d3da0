"""Reads the notation of Hayashi et al. and NLTK's, which may be mixed in one file."""

import re

from chunkparse.engines.rcsg.constraints import read_constraints, read_labels, read_term
from chunkparse.engines.rcsg.rules import (
    ESCAPE,
    Condition,
    Context,
    Element,
    Place,
    Rule,
    SlashGap,
    Surroundings,
    Term,
    WrittenGrammar,
    is_category,
    is_word,
    word_symbol,
)
from chunkparse.engines.rcsg.scanner import ARROW, QUOTED, Scanner
from chunkparse.support.errors import InputError
from chunkparse.support.files import TextFile

# NLTK's names may hold / < > and -, so a name ends only where a slash category really starts.
_SLASH = re.compile(r"/\s*+\(|//\s*+[\w^<>-]++\s*+/\s*+\(")
_FIRST = rf"(?:{ESCAPE}|[\w/])"
_NAME = re.compile(
    rf"(?!{_SLASH.pattern}){_FIRST}(?>(?:\w++|{ESCAPE}|(?!{_SLASH.pattern})[/^<>-])*)"
)
_HEAD = re.compile(
    rf"{_FIRST}(?:(?>(?:{ESCAPE}|[\w/^<>-])*)(?=[\s\\]*+->)|(?>(?:{ESCAPE}|(?!--?>)[\w/^<>-])*))"
)
_WITHIN = re.compile(r"[\w^<>-]+")
_CATEGORY = re.compile(r"\[[^\S\n]*+[^\s\[\]'\"#]++[^\S\n]*+\]")
_WEIGHT = re.compile(r"\[(?:\d*\.\d+|[01]\.?)(?:[eE]-?\d+)?\](?=\s*(?:[|#\\]|\Z))")
_DIRECTIVE = re.compile(r"start\b")
_EXTERNALS = re.compile(r"\(\s*/")
_EMPTY = "ε"
_SYMBOL = "a symbol, a [category] or a 'word'"


def read_grammar(file: TextFile) -> WrittenGrammar:
    """The rules of a grammar. A fault is an `InputError` with its line and column."""
    return _Reader(file).grammar()


class _Reader:
    def __init__(self, file: TextFile) -> None:
        self.scanner = Scanner(file)
        self.rules: dict[Rule, Place] = {}
        self.mentions: dict[str, Place] = {}
        self.arities: dict[tuple[str, str], tuple[int, int]] = {}
        self.weight: Place | None = None
        # To NLTK it is a name like any other, so it stays one in a grammar that defines it.
        self.empty = None if re.search(rf"(?m)^[^\S\n]*{_EMPTY}\s*->", file.text) else _EMPTY

    def grammar(self) -> WrittenGrammar:
        scanner, start, at = self.scanner, None, 0
        for _ in scanner.statements():
            if scanner.skip("%"):
                scanner.need(_DIRECTIVE, "start, the only directive (a comment begins with #)")
                at, start = scanner.at, scanner.need(_NAME, "the start symbol")
            else:
                self.rule()
            scanner.skip(".")
            if scanner.at < scanner.end:
                raise scanner.unexpected(f"{_SYMBOL}, or one rule a line")
        heads = [rule.head.symbol for rule in self.rules]
        if not heads:
            raise InputError("there is no rule here. Write some, as in: s --> np vp", scanner.name)
        if start is not None and start not in heads:
            raise scanner.error(f"the start symbol {start} has no rule. Write one.", at)
        start = start or next((head for head in heads if not is_category(head)), heads[0])
        return WrittenGrammar(start, self.rules, self.mentions, self.weight)

    def rule(self) -> None:
        scanner = self.scanner
        condition, at = self.condition(), scanner.at
        symbol = self.category() or scanner.need(_HEAD, "a rule, as in: s --> np vp")
        head = Element(symbol, self.arguments(symbol), self.externals(symbol))
        traces = scanner.need(ARROW, f"an arrow (->, --> or ==>) after {symbol}")[0] in "-→"
        place = scanner.place(at)
        while True:
            at, known = scanner.at, set(head.externals)
            guarded = head._replace(constraints=read_constraints(scanner, known))
            body = self.body(known)
            if self.empty and body and body[0].symbol == self.empty:
                guarded = guarded._replace(constraints=guarded.constraints + body[0].constraints)
                if body[1:]:
                    raise scanner.error(f"{_EMPTY} stands alone. Remove it, or add a |.", at)
                body = ()
            if is_category(symbol) and not (len(body) == 1 and is_word(body[0].symbol)):
                raise scanner.error(
                    f"an entry of the lexicon is one quoted word. Write {symbol} --> 'a' | 'b'.", at
                )
            self.rules.setdefault(Rule(guarded, body, condition, traces), place)
            if not scanner.skip("|"):
                return

    def body(self, known: set[Term]) -> tuple[Element, ...]:
        scanner, elements = self.scanner, []
        while scanner.next not in "|.\n":
            at = scanner.at
            if scanner.next == "[" and scanner.read(_WEIGHT):
                self.weight = self.weight or scanner.place(at)
                continue
            labels = read_labels(scanner) if scanner.next == "<" else ()
            symbol = self.symbol()
            if scanner.next not in "(/{":
                elements.append(Element(symbol, labels=labels))
                continue
            if is_word(symbol) and (scanner.next == "(" or scanner.sees(_SLASH)):
                raise scanner.error("a word takes no arguments or slash. Use a [category].")
            arguments, externals = self.arguments(symbol), self.externals(symbol, known)
            slash = self.slash()
            known.update(arguments)
            constraints = read_constraints(scanner, known)
            elements.append(Element(symbol, arguments, externals, slash, labels, constraints))
        return tuple(elements)

    def category(self) -> str | None:
        found = self.scanner.read(_CATEGORY)
        return found and f"[{found[1:-1].strip()}]"

    def symbol(self) -> str:
        scanner, at = self.scanner, self.scanner.at
        symbol = scanner.read(_NAME) or self.category()
        if symbol is None:
            return word_symbol(scanner.need(QUOTED, _SYMBOL)[1:-1])
        if symbol not in self.mentions and symbol != self.empty:
            self.mentions[symbol] = scanner.place(at)
        return symbol

    def arguments(self, symbol: str) -> tuple[Term, ...]:
        if self.scanner.sees(_EXTERNALS) or not self.scanner.skip("("):
            return ()
        terms = self.terms(symbol, "internal")
        self.scanner.need(")", "a comma or a closing bracket")
        return terms

    def externals(self, symbol: str, known: set[Term] | None = None) -> tuple[Term, ...]:
        if not self.scanner.read(_EXTERNALS):
            return ()
        terms = self.terms(symbol, "external", known)
        self.scanner.need("/", "a comma or /)")
        self.scanner.need(")", "a closing bracket")
        return terms

    def terms(self, symbol: str, kind: str, known: set[Term] | None = None) -> tuple[Term, ...]:
        scanner, at = self.scanner, self.scanner.at
        terms = [read_term(scanner, known)]
        while scanner.skip(","):
            terms.append(read_term(scanner, known))
        arity, first = self.arities.setdefault((symbol, kind), (len(terms), at))
        if arity != len(terms):
            raise scanner.error(
                f"the {kind} arguments of {symbol} number {len(terms)} here, and {arity} on line "
                f"{scanner.place(first).line}. Write _ for one that does not matter.",
                at,
            )
        return tuple(terms)

    def slash(self) -> tuple[SlashGap, ...] | None:
        scanner, within, gaps = self.scanner, None, []
        if not scanner.sees(_SLASH):
            return None
        if scanner.skip("//"):
            at, within = scanner.at, scanner.need(_WITHIN, "a nonterminal")
            self.mentions.setdefault(within, scanner.place(at))
        scanner.skip("/")
        scanner.skip("(")
        while not scanner.skip(")"):
            if scanner.next == "\n":
                raise scanner.unexpected("a closing bracket")
            anywhere, symbol = scanner.skip("~"), self.symbol()
            gaps.append(SlashGap(symbol, self.arguments(symbol), anywhere, within))
            scanner.skip(",")
        return tuple(gaps)

    def condition(self) -> Condition:
        """`{<labels>}`, or `{left}` and perhaps `{right}`."""
        scanner = self.scanner
        wanted: dict[str, tuple[tuple[str, ...], ...]] = {}
        barred: set[Context] = set()
        for side in ("left", "right"):
            if not scanner.skip("{"):
                break
            negated = scanner.skip("~")
            if scanner.next == "<" and side == "left":
                labels = frozenset(read_labels(scanner))
                scanner.need("}", "} to close the context")
                return Condition(barred=labels) if negated else Condition(labels)
            if negated:
                barred.add(Surroundings(**{side: self.strings()}))
            elif scanner.next != "}":
                wanted[side] = self.strings()
            scanner.need("}", "} to close the context")
        return Condition(frozenset([Surroundings(**wanted)] if wanted else []), frozenset(barred))

    def strings(self) -> tuple[tuple[str, ...], ...]:
        """`(a b, c)`, with or without the brackets."""
        scanner, bracketed = self.scanner, self.scanner.skip("(")
        strings: list[tuple[str, ...]] = []
        while not strings or scanner.skip(","):
            symbols = [self.symbol()]
            while scanner.next not in ",)}\n":
                if scanner.sees(ARROW):
                    raise scanner.unexpected("} to close the context")
                symbols.append(self.symbol())
            strings.append(tuple(symbols))
        if bracketed:
            scanner.need(")", "a closing bracket")
        return tuple(strings)
