"""A study's files: layers in any coordinate system, and the tables that go with them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from assessments.kit.names import name_key, tidy_name
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.source import Source
from maps.domain import Area
from maps.formats import csv_grids, files
from maps.formats.apart import read_apart
from maps.formats.layers import Choices, Layer, LayerFile, Request

NO_CRS = (
    "No file states a coordinate system, so places are in plain coordinates and areas in cells. "
    "To change that, say which system they are in (--crs)."
)


@dataclass(frozen=True)
class StudyFiles:
    """`tables` are by role, and still unread, since their names are matched to layers that may be stored already."""

    area: Area
    layers: list[Layer]
    tables: dict[str, Source]

    def of(self, role: str) -> list[Layer]:
        return [layer for layer in self.layers if layer.role == role]

    def names(self, role: str, stored: Sequence[str] = ()) -> list[str]:
        """Those that are stored, and then the new ones."""
        known = set(map(name_key, stored))
        return [*stored, *(layer.name for layer in self.of(role) if name_key(layer.name) not in known)]


@contextmanager
def noting(remarks: Remarks) -> Iterator[None]:
    """So that one file's refusal does not hide the problems of the next."""
    try:
        yield
    except InputError as error:
        remarks.problems += error.problems


def read_files(
    given: Sequence[tuple[str, Source]], choices: Choices, remarks: Remarks, area: Area | None = None
) -> StudyFiles:
    """Each file comes with its role, or with "" if its name says. Raises InputError with every problem."""
    found, layer_files = files.sort_out(given, remarks), []
    for each in found:
        if each.role not in files.LAYER_ROLES:
            continue
        if each.kind == "table":
            with noting(remarks):
                layer_files += csv_grids.read(each, remarks, choices.crs)
        else:
            file, content, name = each.source.name, each.source.content, tidy_name(files.stem(each.source.name))
            layer_files.append(
                LayerFile(role=each.role, file=file, name=name, kind=each.kind, content=content, beside=each.beside)
            )
    remarks.raise_problems()
    if not found or not (layer_files or area):
        raise InputError(f"No layer was found. {files.FORMATS}", remarks.warnings)
    answer = read_apart(Request(layer_files, choices, area))
    remarks.problems += answer.problems
    remarks.warnings += answer.warnings
    remarks.raise_problems()
    assert answer.area, "there is an area unless there is a problem"
    if not area and not answer.area.grid.crs:
        remarks.warnings.append(Problem(NO_CRS))
    tables = {each.role: each.source for each in found if each.role in files.TABLE_ROLES}
    return StudyFiles(answer.area, answer.layers, tables)
