"""Checks and runs the manual's shell examples. `chunkparse` runs in this process, for speed."""

import argparse
import doctest
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

import typer

from chunkparse.cli.main import app
from chunkparse.models.recipes import parse_override, read_recipe
from chunkparse.support.resources import bundled
from chunkparse.support.settings import keys

ROOT = Path(__file__).parent.parent
_PROGRAMS = "chunkparse|python|make|pip"
_SHELL = re.compile(rf"(?m)^\$ |(?:^ *|\| |/time -v |=\S+ )(?:{_PROGRAMS}) ")
_CALL = re.compile(rf"(?:^|\s)((?:{_PROGRAMS}) .*)")
_SET_UP = re.compile(r"(?:\w+=.* )?(?:python3?|make|pip|source|git|cd) ")


def is_shell(code):
    return bool(_SHELL.search(code))


def commands(code):
    """Each command line, with the output that a `$ ` session shows for it, or None."""
    code = re.sub(r"\\\n *", "", code)
    if not code.startswith("$ "):
        return [(line.strip(), None) for line in code.splitlines() if shlex.split(line, True)]
    return re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", code)


def _parts(line):
    """The words of each program of a pipeline, and the file after `>`."""
    # Quotes are kept until the line is cut, since a pattern may hold | and >.
    programs, target = [[]], None
    words = iter(re.findall(r"""(?:'[^']*'|"[^"]*"|[^\s'"])+""", line))
    for word in words:
        if word.startswith("#"):
            break
        if word == "|":
            programs.append([])
        elif word == ">":
            target = next(words)
        else:
            programs[-1].append(word)
    return [" ".join(words) for words in programs], target


def check(line):
    """Fails if the line has a command, flag, recipe key, make target or extra that there is not."""
    for program in _parts(line)[0]:
        if not program.startswith(("echo", "printf")) and (call := _CALL.search(program)):
            name, *arguments = shlex.split(call[1])
            _CHECKS[name](arguments)


def _check_chunkparse(arguments):
    command = typer.main.get_command(app)
    while arguments and arguments[0] in getattr(command, "commands", ()):
        command, arguments = command.commands[arguments[0]], arguments[1:]
    if {"--help", "-h", "--version"} & set(arguments):
        return
    assert not hasattr(command, "commands"), f"there is no such command: {arguments}"
    command.make_context(command.name, list(arguments))
    changes = [parse_override(each)[0] for each in _values("--set", arguments)]
    for recipe in _values("--recipe", arguments) or ["memory"] * bool(changes):
        if re.fullmatch(r"[a-z-]+", recipe):  # a shipped one, and no file or variable
            assert bundled("training", f"{recipe}.toml").exists(), recipe
            assert set(changes) <= keys(type(read_recipe(recipe).config.settings)).keys(), changes


def _values(flag, arguments):
    return [arguments[at + 1] for at, each in enumerate(arguments) if each == flag]


class _ArgumentsAccepted(BaseException):
    """Stops a script before it does any work."""


def _check_python(arguments):
    if arguments[0] == "-m":
        if not arguments[1].startswith(("evaluation", "training")):
            assert find_spec(arguments[1])
            return
        arguments = [arguments[1].replace(".", "/") + ".py", *arguments[2:]]
    script, parse = ROOT / arguments[0], argparse.ArgumentParser.parse_args
    if ".parse_args()" not in script.read_text("utf-8"):
        assert not arguments[1:], f"{script} takes no arguments"
        return

    def parse_and_stop(parser):
        parse(parser, arguments[1:])
        raise _ArgumentsAccepted

    with (
        mock.patch.object(argparse.ArgumentParser, "parse_args", parse_and_stop),
        mock.patch.object(sys, "path", [str(script.parent), *sys.path]),
        suppress(_ArgumentsAccepted),
    ):
        try:
            runpy.run_path(str(script), run_name="__main__")
        except ModuleNotFoundError as error:
            if error.name not in ("jieba", "pycrfsuite", "torch"):  # those of the extras
                raise


def _check_make(arguments):
    targets = re.findall(r"(?m)^([\w-]+):", (ROOT / "Makefile").read_text())
    assert {each for each in arguments if "=" not in each} <= set(targets), arguments


def _check_pip(arguments):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for extras in re.findall(r"(?:\.|chunkparse)\[(.*?)\]", " ".join(arguments)):
        assert set(extras.split(",")) <= project["optional-dependencies"].keys(), extras


_CHECKS = {
    "chunkparse": _check_chunkparse,
    "python": _check_python,
    "make": _check_make,
    "pip": _check_pip,
}


def run(line, shown, cli):
    """Runs a line, unless it installs something or starts a script. It must print what is shown."""
    if _SET_UP.match(line):
        return
    (programs, target), out = _parts(line), ""
    for program in programs:
        name, *arguments = shlex.split(program)
        if name == "echo" and not shutil.which("bash"):  # as on Windows
            out = " ".join(arguments) + "\n"
            continue
        if name != "chunkparse":
            out = subprocess.check_output(["bash", "-c", program], input=out, encoding="utf-8")
            continue
        status, out, err = cli(*arguments, stdin=out)
        if (shown or "").startswith("error: "):
            assert status != 0, line
            out = err
        else:
            assert status == 0, f"{line}\n{err}"
    if target:
        Path(target).write_text(out, "utf-8")
    elif shown:
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, out, flags), f"{line} printed:\n{out}"
