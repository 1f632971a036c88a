"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Problem:
    """`unknown` holds any headings or labels that were not recognised, for the user to say what they mean."""

    message: str
    file: str = ""
    row: int | None = None
    column: str = ""
    unknown: tuple[str, ...] = ()

    def __str__(self) -> str:
        place = [self.file, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class InputError(Exception):
    """Input that the user can mend, as opposed to a fault in the program. It carries every problem found."""

    def __init__(self, problems: Iterable[Problem] | Problem | str, warnings: Iterable[Problem] = ()) -> None:
        self.warnings = list(warnings)
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__("\n".join(map(str, self.problems)))


def refuse(messages: Iterable[str]) -> None:
    """Raise InputError if there is any message."""
    if problems := list(map(Problem, messages)):
        raise InputError(problems)


@dataclass
class Remarks:
    """Gathers problems and warnings, so that a reader can report them all at once."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def raise_problems(self) -> None:
        if self.problems:
            files = list(dict.fromkeys(problem.file for problem in self.problems))
            ordered = sorted(self.problems, key=lambda problem: (files.index(problem.file), problem.row or 0))
            raise InputError(ordered, self.warnings)
