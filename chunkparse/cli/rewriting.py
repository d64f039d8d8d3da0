"""The files of `rewrite`: reading them exactly, writing them back, and telling what changed."""

import difflib
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from chunkparse.cli.output import opened_output, unframed
from chunkparse.cli.terminal import progress_bars, tell
from chunkparse.editing.editable_file import check_replaceable, check_unchanged, replace_unchanged
from chunkparse.editing.file_encoding import FileEncoding, decode_exactly
from chunkparse.editing.rewriting.files import ChangedTree, Rewritten, rewrite_file
from chunkparse.editing.rewriting.rule import LOOP_REMEDY, RewriteRule
from chunkparse.editing.treebank_text import TreebankText
from chunkparse.formats.io.decoding import read_bytes
from chunkparse.formats.io.discovery import corpus_files
from chunkparse.formats.treebanks.faults import without_remedy
from chunkparse.formats.treebanks.reader import ReadReport, treebank_files
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.text import LINE_END, count, listed, visible
from chunkparse.support.threads import Progress

_STANDARD_INPUT = "<stdin>"
_CONTEXT_LINES = 3


class FileResult(NamedTuple):
    data: bytes
    """The file as it was read."""
    encoding: FileEncoding
    file: TreebankText
    rewritten: Rewritten


def rewrite_all(
    names: Sequence[str],
    rule: RewriteRule,
    encoding: str | None,
    dialect: str | None,
    skip_bad: bool,
) -> list[FileResult]:
    results = []
    with progress_bars("-" not in names) as progress:
        for name, data, found in _inputs(names, encoding, dialect, progress):
            text, file_encoding = decode_exactly(data, name, encoding)
            file = TreebankText.read(text, name, found)
            if file.faults and not skip_bad:
                raise file.faults[0]
            results.append(
                FileResult(data, file_encoding, file, rewrite_file(file, rule, skip_bad))
            )
    if not results:
        raise InputError("no trees were found. Give files of bracketed trees.", ", ".join(names))
    trees = (each.tree for result in results for each in result.file.trees)
    if rule.pattern.needs_lemmas and not any(tree.lemmas for tree in trees):
        raise UsageError(
            "the pattern asks for a lemma, and these files have none. "
            "Name the word's forms instead, as in give|gives|gave."
        )
    idle = sum(result.rewritten.idle_matches for result in results)
    if idle and not any(result.rewritten.changes for result in results):
        raise UsageError(
            f"the rule {rule} would loop for ever, and was stopped: it matches in "
            f"{count(idle, 'tree')}, and changes nothing. {LOOP_REMEDY}"
        )
    return results


def _inputs(
    names: Sequence[str], encoding: str | None, dialect: str | None, progress: Progress
) -> Iterator[tuple[str, bytes, str | None]]:
    """Yield the name, the bytes and the dialect of each file that other commands would read."""
    done = set()
    for given in names:
        if given == "-":
            yield _STANDARD_INPUT, sys.stdin.buffer.read(), dialect
            continue
        path = Path(given).expanduser()
        members = {file.name: file for file in corpus_files(path)}
        reading = ReadReport()
        for found in treebank_files(path, None, reading, encoding, False, progress, dialect):
            if isinstance(found, InputError):
                raise found
            its_dialect, source = found
            place = Path(source.name)
            if place.resolve() not in done:  # a link may lead to a file that is done
                done.add(place.resolve())
                data = read_bytes(place) if place.is_file() else members[source.name].read()
                yield source.name, data, its_dialect.name
        if skipped := [*reading.stray_files, *reading.copies]:
            tell(f"Left alone, as no trees to rewrite: {listed(skipped)}.")


def save_in_place(results: Sequence[FileResult]) -> None:
    """Write the files that changed. All that can be known to fail is tried before the first."""
    drafts = []
    for result in results:
        if not result.rewritten.changes:
            continue
        path = Path(result.file.name)
        if not path.exists():
            raise InputError("a file in an archive cannot be changed. Unpack it first.", path)
        check_replaceable(path)
        check_unchanged(path, result.data)
        drafts.append((path, result.data, result.encoding.encode(result.rewritten.text, str(path))))
    for number, (path, old, new) in enumerate(drafts):
        try:
            replace_unchanged(path, old, new)
        except (OSError, InputError):
            if number:
                tell(
                    f"{count(number, 'file')} changed. {path} and those after it are as they were."
                )
            raise


def write_out(results: Sequence[FileResult], output: Path | None) -> None:
    """Write the files one after another. They keep their encoding if they share one."""
    first = results[0]
    for other in results:
        if first.file.trees and other.file.trees and first.file.notation != other.file.notation:
            tell(
                f"warning: {first.file.name} and {other.file.name} write their trees differently, "
                "so one output may be misread. Rewrite each by itself, or use --in-place."
            )
            break
    encoding = first.encoding
    if any(result.encoding.codec != encoding.codec for result in results):
        encoding = FileEncoding()
    if output is None or output.suffix != Path(first.file.name).suffix:
        encoding = encoding._replace(compression=None)
    texts = [result.rewritten.text for result in results]
    for index, text in enumerate(texts[:-1]):
        texts[index] = text.removesuffix("\x1a")
        if texts[index] and not texts[index].endswith(("\n", "\r")):
            texts[index] += results[index].file.line_end
    data = encoding.encode("".join(texts), first.file.name)
    inputs = [Path(result.file.name) for result in results]
    if output and output.exists() and any(p.exists() and output.samefile(p) for p in inputs):
        raise UsageError(f"{output} is also an input. To change it, use --in-place and no -o.")
    with opened_output(output, inputs) as stream, unframed(stream) as write:
        write(data)


def show_changes(results: Sequence[FileResult]) -> None:
    for result in results:
        for change in result.rewritten.changes:
            print(visible(f"{change.file}:{change.line}"))
            print(*map(visible, _difference(change)), "", sep="\n")


def _difference(change: ChangedTree) -> Iterator[str]:
    """Yield the old lines after a -, and the new ones after a +, with a few lines round them."""
    before = [line.expandtabs().rstrip() for line in LINE_END.split(change.before)]
    after = [line.expandtabs().rstrip() for line in LINE_END.split(change.after) if change.after]
    matcher = difflib.SequenceMatcher(None, before, after, autojunk=False)
    reached = 0
    for group in matcher.get_grouped_opcodes(_CONTEXT_LINES):
        for kind, old_start, old_end, new_start, new_end in group:
            if old_start > reached:
                yield "  ..."
            reached = old_end
            if kind == "equal":
                yield from (f"  {line}" for line in before[old_start:old_end])
            else:
                yield from (f"- {line}" for line in before[old_start:old_end])
                yield from (f"+ {line}" for line in after[new_start:new_end])
    if reached < len(before):
        yield "  ..."


def sum_up(results: Sequence[FileResult], dry_run: bool) -> None:
    changes = [change for result in results for change in result.rewritten.changes]
    for result in results:
        for fault in (*result.file.faults, *result.rewritten.refusals):
            tell(f"warning: left as it is: {without_remedy(fault)}")
    if broken := [f"{change.file}:{change.line}" for change in changes if change.breaks_index]:
        tell(
            f"warning: in {count(len(broken), 'tree')}, a trace loses the phrase with its index: "
            f"{listed(broken)}. To keep an index, relabel by a regular expression, as in /^NP/NX/."
        )
    if not changes and not any(result.rewritten.refusals for result in results):
        hint = "Labels are as in the file, so NP does not match NP-SBJ, and @NP does."
        if any(result.file.notation.lemma_separator for result in results):
            hint += " Words are without their lemmas."
        tell(f"The pattern matches nothing. {hint}")
        return
    total = count(sum(len(result.file.trees) for result in results), "tree")
    made = count(sum(change.matches for change in changes), "change")
    summary = f"{'Would make' if dry_run else 'Made'} {made} in {len(changes):,} of {total}."
    if removed := sum(not change.after for change in changes):
        summary += f" Nothing is left of {count(removed, 'tree')}."
    tell(summary)
