"""Food-web files: diet matrices, link lists, GraphML and Pajek; exposure tables; and sets of communities."""

import re

from assessments.kit.problems import InputError, Remarks
from assessments.kit.tabular.reading import read_grid
from assessments.kit.tabular.source import Source
from foodwebs.formats import graphml, links, matrix, pajek
from foodwebs.formats.drafts import Draft, Options, WebFile


def read_draft(source: Source, options: Options) -> Draft:
    """A web as its file has it, before anyone has said who eats whom. Raises InputError with every problem."""
    remarks, start = Remarks(), source.content[:200_000].replace(b"\0", b"")
    if re.search(rb"<(\w+:)?graphml[\s>]", start[:5000]):
        draft = graphml.read(source, options, remarks)
    elif re.search(rb"(^|[\r\n]|\xbf|\xfe|\xff)\s*\*vertices\s+\d", start, re.IGNORECASE):
        draft = pajek.read(source, options, remarks)
    else:
        grid = read_grid(source, remarks)
        matrix.drop_notes(grid)
        try:
            draft = links.read(grid, options) if links.recognises(grid, options) else matrix.read(grid, options)
        except InputError as error:  # a warning, such as of which sheet was read, may be the cause
            raise InputError(error.problems, remarks.warnings) from None
    remarks.raise_problems()
    return draft


def read_web(source: Source, options: Options) -> WebFile:
    return read_draft(source, options).oriented(options)


__all__ = ["Draft", "Options", "WebFile", "read_draft", "read_web"]
