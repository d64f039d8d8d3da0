"""Lists, a fact a line, what programs can rely on in the chunkparse that Python imports.

A release is pinned by running this file against it. See CONTRIBUTING.md.
"""

import inspect
import io
import json
import re
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import asdict
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer

import chunkparse
from chunkparse.cli.main import app, run
from chunkparse.models.engines import ENGINES, engine_class
from chunkparse.models.recipes import flatten, read_recipe
from chunkparse.support.resources import bundled
from chunkparse.support.settings import keys

MODELS = Path(__file__).resolve().parents[1] / "models/released/1"
RECIPES = ("memory", "linear", "paper", "island", "viterbi", "rcsg", "nvn")
ROLES = ("subject", "predicate", "object")
MOST_ARGUMENTS = 2
PLAIN = (str, int, float, tuple, type(None))
CONLLU = "".join(
    f"{number}\t{word}\t_\tX\t_\t_\t{head}\t{relation}\t_\tSpaceAfter=No\n"
    for number, word, head, relation in [
        (1, "猫", 2, "nsubj"),
        (2, "吃", 0, "root"),
        (3, "鱼", 2, "obj"),
    ]
)


def commands(command=None, name="chunkparse"):
    command = command or typer.main.get_command(app)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each not in arguments]
    required = sorted(each.opts[0] for each in options if each.required)
    yield f"{name} needs the options {required}"
    for enough in range(sum(each.required for each in arguments), MOST_ARGUMENTS + 1):
        yield f"{name} needs at most {enough} arguments"
    for place, argument in enumerate(arguments, 1):
        yield f"{name} has argument {place}"
        if argument.nargs == -1:
            yield f"{name} repeats argument {place}"
    for option in options:
        for flag in (*option.opts, *option.secondary_opts):
            yield f"{name} {flag} takes {'no' if option.is_flag else 'a'} value"
            if option.multiple:
                yield f"{name} {flag} repeats"
        # Only the help shows the choices in the same way in every version of typer.
        usage, _ = option.get_help_record(typer.Context(command)) or ("", "")
        for choice in re.findall(r"[\w-]+(?=\|)|(?<=\|)[\w-]+", usage):
            yield f"{name} {option.opts[0]} may be {choice}"
        if option.default is not None:
            yield f"{name} {option.opts[0]} is by default {option.default}"
    for word, below in getattr(command, "commands", {}).items():
        yield from commands(below, f"{name} {word}")


def recipes():
    """The defaults are an engine's own, which a saved recipe gets for the keys that it lacks."""
    for name in ["english", *(path.stem for path in bundled("training").glob("*.toml"))]:
        if read_recipe(name):
            yield f"recipe {name} is shipped"
    for name in RECIPES:
        yield f"recipe {name} has the engine {read_recipe(name).engine}"
    for engine in ENGINES:
        kind = engine_class(engine).Settings
        defaults = flatten(asdict(kind()))
        for key, hint in keys(kind).items():
            yield f"engine {engine} {key} is by default {defaults[key]!r}"
            for choice in _choices(hint):
                yield f"engine {engine} {key} may be {choice}"


def _choices(hint):
    if get_origin(hint) is Literal:
        return get_args(hint)
    return [choice for inner in get_args(hint) for choice in _choices(inner)]


def signatures():
    for name in chunkparse.__all__:
        public = getattr(chunkparse, name)
        yield f"{name} is public"
        if not inspect.isclass(public):
            yield from _parameters(name, public)
            continue
        for base in public.__bases__:
            if not base.__module__.startswith("chunkparse") and base is not object:
                yield f"{name} is a {base.__name__}"
        if not issubclass(public, Exception):
            yield from _parameters(name, public)
        own = [base for base in public.__mro__ if base.__module__.startswith("chunkparse")]
        members = {m for base in own for m in (*vars(base), *inspect.get_annotations(base))}
        # scikit-learn adds its own methods to a subclass, and they differ between its versions.
        for member in (m for m in members if m[0] != "_" and not m.endswith("_request")):
            yield f"{name}.{member} is public"
            if inspect.isfunction(method := getattr(public, member, None)):
                yield from _parameters(f"{name}.{member}", method)


def _parameters(name, function):
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    yield f"{name} needs {[each.name for each in named if each.default is each.empty]}"
    for place, each in enumerate(named, 1):
        if each.kind != each.KEYWORD_ONLY:
            yield f"{name} has {each.name} as parameter {place}"
        if each.kind != each.POSITIONAL_ONLY:
            yield f"{name} has the keyword {each.name}"
        if isinstance(each.default, PLAIN):
            yield f"{name} has by default {each.name}={each.default!r}"


def outputs():
    """The keys of each command's JSON, with each released model, and the columns of its CSV."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        return [*_outputs()]


def _outputs():
    Path("gold.conllu").write_text(CONLLU + "\n", "utf-8")
    Path("chunks").write_text("The DT B-NP\ncook NN I-NP\nrows VBZ O\n")
    for recipe in RECIPES:
        model = ("-m", MODELS / f"{recipe}.model")
        first = (MODELS / f"{recipe}.parses").read_text("utf-8").splitlines()[0]
        Path("trees").write_text(f"{first}\n", "utf-8")
        tokens = chunkparse.read_treebank("trees")[0].tokens
        Path("text").write_text(" ".join(tokens) + "\n", "utf-8")
        Path("other").write_text("zzz the\n")
        gold = "gold.conllu" if recipe == "nvn" else "trees"
        for command in (
            "parse text other --format json",
            "parse text --format json --kbest 2",
            "chunk text --format json",
            "explain text --json",
            f"evaluate {gold} --json --csv table",
        ):
            yield from _keys(f"{command} -m {recipe}", [*command.split(), *model])
        yield from _keys(f"info {recipe} --json", ["info", model[1], "--json"])
    both = ["-m", MODELS / "paper.model", "-m", MODELS / "linear.model"]
    gold = MODELS / "paper.parses"
    yield from _keys("evaluate with two models --json", ["evaluate", gold, *both, "--json"])
    yield from _keys("evaluate chunks --json", ["evaluate", "chunks", *both[:2], "--json"])
    for command in (
        "score trees trees --json --csv table",
        "score trees trees --json --strict-evalb",
        "score chunks chunks --json",
    ):
        yield from _keys(command, command.split())


def _keys(name, arguments):
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err):
        status = run(list(map(str, arguments)))
    assert status == 0, f"{name}: {err.buffer.getvalue().decode()}"
    text, paths = out.buffer.getvalue().decode().strip(), set()
    while text:
        value, end = json.JSONDecoder().raw_decode(text)
        paths.update(_paths(value))
        text = text[end:].lstrip()
    assert paths, name
    yield from (f"{name} prints {path}" for path in paths)
    if "--csv" in arguments:
        for place, column in enumerate(Path("table").read_text().split()[0].split(","), 1):
            yield f"{name} writes {column} as column {place}"


def _paths(value, path=""):
    if isinstance(value, dict):
        for name, inner in value.items():
            # A phrase label is data, and no key of ours.
            key = "*" if path.endswith(".labels") and name not in ROLES else name
            yield f"{path}.{key}"
            yield from _paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _paths(inner, f"{path}[]")


PARTS = (commands, recipes, signatures, outputs)

if __name__ == "__main__":
    release = Path(__file__).resolve().with_name(chunkparse.__version__)
    release.mkdir(exist_ok=True)
    for part in PARTS:
        lines = "".join(f"{fact}\n" for fact in sorted(set(part())))
        (release / f"{part.__name__}.txt").write_text(lines, "utf-8")
