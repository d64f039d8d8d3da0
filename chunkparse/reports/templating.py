"""Loads the pages' templates, all with escaping on."""

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from chunkparse.support.text import cell, visible


def page_template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("chunkparse.reports", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"cell": cell, "visible": visible}
    return environment.get_template(name)
