"""Tells a fault of the installed libraries from one of the user's files."""

from chunkparse.support.errors import ModelError


class LibraryError(ModelError):
    """A model that may well be whole, but that the installed libraries cannot open."""


def library_advice() -> str | None:
    """Return two sentences on the libraries that are missing, too old or too new, if any are."""
    from importlib import metadata

    from packaging.requirements import Requirement

    try:
        declared = [Requirement(line) for line in metadata.requires("chunkparse") or ()]
    except metadata.PackageNotFoundError:  # it is run from a checkout
        return None
    faults = []
    wanted = []
    for requirement in declared:
        if requirement.marker and not requirement.marker.evaluate({"extra": ""}):
            continue
        try:
            version = metadata.version(requirement.name)
        except metadata.PackageNotFoundError:
            faults.append(f"{requirement.name} is missing")
        else:
            if requirement.specifier.contains(version, prereleases=True):
                continue
            faults.append(f"{requirement.name} {version} is too old or too new")
        wanted.append(f'"{requirement.name}{requirement.specifier}"')
    return f"{', and '.join(faults)}. Run: pip install {' '.join(wanted)}" if faults else None
