"""`chunkparse data list` and `chunkparse data fetch`."""

import os
import shlex
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Typer

from chunkparse.cli.terminal import progress_bars, tell
from chunkparse.support.errors import InputError
from chunkparse.support.text import count

data = Typer(name="data", help="List the corpora found, or fetch a free one.", no_args_is_help=True)


@data.command("list")
def list_corpora() -> None:
    """Show the corpora found, with their sections."""
    from chunkparse.formats.io.discovery import TREEBANK_VARIABLE, default_treebank
    from chunkparse.formats.treebanks.catalogue import catalogue

    default = None
    with suppress(InputError):
        default = default_treebank()
    if given := os.environ.get(TREEBANK_VARIABLE):
        print(f"${TREEBANK_VARIABLE}\n{_described(Path(given).expanduser(), default)}")
    for corpus in catalogue().values():
        print(f"{corpus.name}: {corpus.content}")
        remedy = f"Run: chunkparse data fetch {corpus.name}" if corpus.free else corpus.terms
        try:
            copies = [_described(path, default) for path in corpus.places()]
        except InputError as error:
            copies = [f"  {error}"]
        print("\n".join(copies) or f"  Not found. {remedy}")


def _described(path: Path, default: Path | None) -> str:
    from chunkparse.formats.io.discovery import corpus_files
    from chunkparse.formats.treebanks.sections import format_sections, section_of

    try:
        names = [file.name for file in corpus_files(path) if not file.hidden]
    except InputError as error:
        return f"  {error}"
    sections = format_sections({s for s in map(section_of, names) if s is not None})
    facts = [
        count(len(names), "file"),
        *([f"sections {sections}"] if sections else []),
        *(["used when no PATH is given"] if path == default else []),
    ]
    return f"  {path}\n  {'; '.join(facts)}"


@data.command()
def fetch(
    name: Annotated[str, Argument(metavar="NAME", help="A name from 'chunkparse data list'.")],
) -> None:
    """Get a free sample through NLTK, and print where it is."""
    from chunkparse.formats.treebanks.catalogue import download, free_corpus

    corpus = free_corpus(name)
    tell(f"{corpus.content}.\nTerms: {corpus.terms}")
    if path := next(corpus.places(), None):
        tell("It is here already. To fetch it anew, delete it first.")
    else:
        with progress_bars() as progress:
            path = download(corpus, progress)
    print(path, flush=True)
    if path.is_dir() or "{path}/" not in corpus.use:
        tell(f"Try: {corpus.use.format(path=shlex.quote(str(path)))}")
