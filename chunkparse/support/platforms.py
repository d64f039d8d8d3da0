"""Where Windows differs from Linux and macOS in what people type, and in how programs start."""

import glob
import os
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

IS_WINDOWS = sys.platform == "win32"

_TAKE_A_PATTERN = ("search", "rewrite")


def end_of_input_keys() -> str:
    return "Ctrl-Z and Enter" if IS_WINDOWS else "Ctrl-D"


def shell_quoted(argument: str) -> str:
    """Return an argument as a message should show it. Windows's cmd knows only double quotes."""
    return f'"{argument}"' if IS_WINDOWS else f"'{argument}'"


def install_command(extra: str) -> str:
    return f"pip install {shell_quoted(f'chunkparse[{extra}]')}"


def apart_from_terminal() -> dict[str, Any]:
    """Return the options of `Popen` with which Ctrl-C does not reach the child."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def with_wildcards_expanded(arguments: Sequence[str]) -> list[str]:
    """Do for `*.txt` and `~/essays` what a shell does elsewhere, but Windows leaves to programs.

    Nothing else is touched, since `$`, `%` and `[` have their meanings in patterns and columns.
    """
    takes_pattern = bool(arguments) and arguments[0] in _TAKE_A_PATTERN
    expanded: list[str] = []
    for argument in arguments:
        if argument.startswith(("~/", "~\\")):
            argument = os.path.expanduser(argument)  # noqa: PTH111
        is_path = not takes_pattern or _is_no_pattern(argument)
        has_wildcard = "*" in argument or "?" in argument
        names = []
        if is_path and has_wildcard:
            names = glob.glob(argument.replace("[", "[[]"), recursive=True)  # noqa: PTH207
        expanded += sorted(names) or [argument]
    return expanded


def _is_no_pattern(argument: str) -> bool:
    """Whether it has a suffix or a folder, and does not start as a regular expression does."""
    is_expression = argument.startswith("/") and argument.endswith("/")
    return not is_expression and any(mark in argument for mark in "./\\")
