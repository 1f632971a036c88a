"""A file as it was given, before anything is read from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from assessments.kit import limits
from assessments.kit.problems import InputError, Problem


@dataclass(frozen=True)
class Source:
    """A file's name and bytes. The rest are the user's own choices: `renames` pairs a heading with what it means."""

    name: str
    content: bytes
    encoding: str = ""
    sheet: str = ""
    renames: tuple[tuple[str, str], ...] = ()

    @classmethod
    def from_path(
        cls, path: str | Path, encoding: str = "", sheet: str = "", renames: Iterable[tuple[str, str]] = ()
    ) -> "Source":
        try:
            with Path(path).open("rb") as file:
                content = file.read(limits.UPLOAD.value * limits.MEGABYTE + 1)
        except OSError as error:
            raise InputError(Problem(f"The file cannot be read: {error.strerror}.", str(path))) from error
        return cls(str(path), content, encoding, sheet, tuple(renames))

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith(b"PK\x03\x04")

    def error(self, message: str, row: int | None = None) -> InputError:
        return InputError(Problem(message, self.name, row))
