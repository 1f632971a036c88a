"""How a method's files are imported: read, preview, then all or nothing."""

from assessments.imports.interface import (
    Done,
    Importer,
    Picture,
    Plan,
    Question,
    Roles,
    check_embedded,
    first_rows,
    importers,
    register,
)

__all__ = [
    "Done",
    "Importer",
    "Picture",
    "Plan",
    "Question",
    "Roles",
    "check_embedded",
    "first_rows",
    "importers",
    "register",
]
