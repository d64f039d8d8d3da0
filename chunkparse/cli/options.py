"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

InputFormat = Literal["text", "lines", "bracketed", "tokens", "tagged", "conll", "trees"]
FileFormatName = Literal[
    "plain", "csv", "tsv", "jsonl", "xlsx", "xls", "ods", "parquet",
    "conllu", "vertical", "corpus", "gutenberg",
    "srt", "vtt", "chat", "interview", "messages", "textgrid", "elan", "ice",
    "html", "markdown", "docx", "odt", "epub", "rtf", "pdf",
]  # fmt: skip

Treebanks = Annotated[
    list[Path] | None,
    Argument(
        metavar="[PATH]...",
        help="Files, folders or archives of trees or CoNLL chunks. "
        "With none: $CHUNKPARSE_TREEBANK, then NLTK's ptb, then NLTK's treebank.",
    ),
]
Files = Annotated[
    list[str] | None,
    Argument(
        metavar="[FILE]...", help="Files, folders or archives. None, or -, is standard input."
    ),
]
Sections = Annotated[str | None, Option(help="WSJ sections, as in 23, 02-21 or 00,22-24.")]
ModelFile = Annotated[
    Path | None,
    Option(
        "--model",
        "-m",
        help="A model file, or a name from 'chunkparse models'. With none: "
        "$CHUNKPARSE_MODEL, then ./chunkparse.model, then english.",
    ),
]
InputMode = Annotated[
    InputFormat,
    Option(
        "--input",
        help="text is running prose; lines, bracketed (with required phrases in square brackets), "
        "tokens and tagged (word/TAG) are a sentence a line.",
    ),
]
DetectedInput = Annotated[
    InputFormat | None,
    Option(
        "--input",
        help="trees is a treebank, taken as it is; the others are parsed first, as by parse. "
        "With none: trees or text, by the content.",
    ),
]
Column = Annotated[
    str | None,
    Option(metavar="NAME", help="The column of a table. With none: its one text column."),
]
Keep = Annotated[
    list[str] | None,
    Option(
        metavar="COLUMN",
        help="Give this column of a table, or attribute of a corpus, too. It may be repeated.",
    ),
]
Speaker = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="Read only this speaker of a transcript. It may be repeated."),
]
FileFormat = Annotated[
    FileFormatName | None,
    Option("--file-format", help="With none: what the file's first bytes and its name show."),
]
Output = Annotated[Path | None, Option("--output", "-o", help="With none: standard output.")]
Encoding = Annotated[
    str | None, Option(help="With none: what the file marks, else UTF-8, else Windows-1252.")
]
DialectName = Annotated[
    str | None,
    Option(
        "--dialect",
        metavar="NAME",
        help="The treebank's dialect: penn, corpussearch, spmrl, tag-word-lemma, greynir, "
        "floresta, bracketed-words, id-before-tree, conll-2012, negra, negra-penn, tiger-xml, "
        "alpino, ancora, discbracket or conll. With none: detected.",
    ),
]
SkipBad = Annotated[bool, Option("--skip-bad", help="Go on past malformed input, and count it.")]
Jobs = Annotated[int, Option("--jobs", "-j", help="Cores to use; -1 is all of them.")]
Cache = Annotated[
    Path | None,
    Option(metavar="FILE", help="Keep the parses in this file, and parse nothing that it has."),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Parse on the Dask cluster there, as in tcp://HOST:8786."),
]
Beam = Annotated[
    int | None, Option(help="Analyses to keep across levels; 1 is fastest. With none: the model's.")
]
Json = Annotated[bool, Option("--json", help="Print JSON instead of tables.")]
Csv = Annotated[Path | None, Option("--csv", help="Also write the per-level scores here.")]
Params = Annotated[
    Path | None, Option(metavar="FILE.prm", help="EVALB parameters. With none: Collins's.")
]
Report = Annotated[
    Path | None, Option(metavar="FILE.html", help="Also write a page with plots and drawn trees.")
]
