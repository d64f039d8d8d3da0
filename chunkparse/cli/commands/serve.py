"""`chunkparse serve`."""

from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from chunkparse.cli import options
from chunkparse.cli.terminal import tell
from chunkparse.support.errors import ChunkparseError, UsageError
from chunkparse.support.platforms import install_command


def serve(
    files: Annotated[
        list[str] | None,
        Argument(metavar="[FILE]...", help="Text or treebanks to read in the background."),
    ] = None,
    model: options.ModelFile = None,
    edit: Annotated[
        Path | None,
        Option(
            metavar="TREEBANK",
            help="Build or mend this file in the editor. It is made if it does not exist.",
        ),
    ] = None,
    host: Annotated[
        str, Option(help="The address to listen on. The default admits this machine only.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 9000,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open the page.")] = False,
    mode: options.DetectedInput = None,
    column: options.Column = None,
    keep: options.Keep = None,
    speaker: options.Speaker = None,
    file_format: options.FileFormat = None,
    dialect: options.DialectName = None,
    cache: options.Cache = None,
    jobs: options.Jobs = -1,
    encoding: options.Encoding = None,
) -> None:
    """Open a page to parse, search, measure and mend in, and answer as a CoreNLP server does."""
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise ChunkparseError(f"serve needs an extra. Run: {install_command('serve')}")
    if "-" in (files or ()):
        raise UsageError("serve does not read standard input. Give files, or paste into the page.")
    from chunkparse.cli.loading import choose_model
    from chunkparse.cli.streaming import input_options
    from chunkparse.pipeline.remarks import skipped_remark
    from chunkparse.server.editor.treebank import EditedTreebank
    from chunkparse.server.running import listen, serve_forever
    from chunkparse.server.workspace import Workspace

    # With --edit, --dialect describes that treebank, and the files may still be text.
    reading = input_options(
        mode, encoding, column, file_format, None if edit else dialect, speaker, keep
    )
    with listen(host, port) as listeners:
        treebank = EditedTreebank(edit, encoding, dialect) if edit else None
        for fault in treebank.file.faults if treebank else ():
            tell(f"{skipped_remark(fault)} It stays in the file as it is.")
        with closing(Workspace(choose_model(model), jobs, cache, tell, treebank)) as workspace:
            workspace.add_files(files or (), reading, bool(mode))
            serve_forever(workspace, listeners, host, not no_browser, tell)
