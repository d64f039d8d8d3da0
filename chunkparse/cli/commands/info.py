"""`chunkparse info`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument

from chunkparse.cli import options
from chunkparse.support.text import count


def info(
    model: Annotated[
        Path | None, Argument(metavar="[MODEL]", help="With none: the one that parse would use.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Check a model file, and show its recipe, its settings and what it was trained on."""
    from chunkparse.cli.loading import choose_model
    from chunkparse.models.description import describe
    from chunkparse.models.recipes import flatten
    from chunkparse.support.text import visible

    facts = describe(choose_model(model))
    if as_json:
        print(json.dumps(facts, indent=2))
        return
    counts = [count(n, name.removesuffix("s")) for name, n in facts["corpus"].items() if n]
    summary = {
        "Model": facts["model"],
        "File": f"{count(facts['bytes'], 'byte')}, format version {facts['format_version']}",
        "SHA-256": facts["sha256"],
        "Recipe": f"{facts['recipe']} (engine {facts['engine']})",
        "Language": facts["language"] or "unknown",
        "Trained on": ", ".join(counts) or "no corpus",
        "Offers": ", ".join(["parse", "chunk", *facts["offers"]]),
    }
    lines = [f"{name:<12}{value}" for name, value in summary.items()]
    lines += ["", "Settings, as --set takes them:"]
    for key, value in flatten(facts["settings"]).items():
        lines.append(f"  {key}={json.dumps(value, ensure_ascii=False)}")
    print("\n".join(map(visible, lines)))
