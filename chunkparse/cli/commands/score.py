"""`chunkparse score`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from chunkparse.cli import options
from chunkparse.cli.terminal import show_scores, tell
from chunkparse.support.errors import UsageError
from chunkparse.support.text import count


def score(
    gold: Annotated[Path, Argument(metavar="GOLD", help="The right trees or chunks.")],
    predicted: Annotated[
        Path | None,
        Argument(
            metavar="[PREDICTED]",
            help="Any parser's output. With none, GOLD is conlleval's one file, "
            "whose last two columns are the gold and the predicted chunk tag.",
        ),
    ] = None,
    params: options.Params = None,
    strict: Annotated[
        bool,
        Option("--strict-evalb", help="Drop the sentences that EVALB drops; print as it does."),
    ] = False,
    as_json: options.Json = False,
    csv: options.Csv = None,
    report: options.Report = None,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Score predicted trees or chunks against gold ones."""
    from chunkparse.cli.loading import tell_read_report
    from chunkparse.formats.treebanks.reader import ReadReport
    from chunkparse.reports.evalb import evalb_errors, evalb_report, sentence_rows
    from chunkparse.reports.outputs import ReportFiles
    from chunkparse.scoring.comparison import Comparison
    from chunkparse.scoring.files import score_conlleval, score_files
    from chunkparse.scoring.parameters import COLLINS, read_parameters
    from chunkparse.support.text import visible

    parameters = read_parameters(params)
    reading = ReadReport()
    if predicted:
        result = score_files(
            gold,
            predicted,
            parameters,
            reading,
            strict=strict,
            encoding=encoding,
            skip_bad=skip_bad,
            dialect=dialect,
        )
    elif strict or dialect:
        raise UsageError("--strict-evalb and --dialect are for two files. Give PREDICTED too.")
    else:
        result = score_conlleval(gold, parameters, reading, encoding=encoding, skip_bad=skip_bad)
    outputs = ReportFiles(csv, report)
    outputs.check([gold, predicted, params, *reading.files])
    # Scripts read EVALB's standard error, so with its own format nothing is added there.
    tell_read_report(reading, dialects=not strict or set(reading.dialects) != {"penn"})
    if predicted and result.scores.chunked and gold.samefile(predicted):
        tell("warning: both files are the same. To score its last two columns, name it once.")
    for line in evalb_errors(result.scores):
        tell(visible(line))
    notes = [f"Scored with {params.name}."] if params else []
    if strict:
        dropped = len(result.gold) - result.scores.sentences
        notes.append(f"Scored as EVALB does, which drops {count(dropped, 'sentence')}.")
    elif failed := sum(not tree.tokens for tree in result.predicted):
        notes.append(f"No parse for {count(failed, 'sentence')}: all gold brackets are missed.")
        tell(notes[-1])
    comparison = Comparison([result])
    outputs.write(comparison, str(Path(*gold.parts[-2:])), notes)
    if as_json:
        extra = {"by_sentence": sentence_rows(result.scores)} if strict else {}
        print(json.dumps(result.to_dict() | extra, indent=2))
    elif strict:
        print(evalb_report(result.scores, (parameters or COLLINS).cutoff), end="")
    else:
        show_scores(comparison)
