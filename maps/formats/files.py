"""Finding a study's files in folders and ZIPs, and telling what each is for. Nothing is unpacked to disk."""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from assessments.kit import limits
from assessments.kit.limits import Limit
from assessments.kit.names import header_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.source import Source
from maps.domain import LAYERS

UNPACKED = Limit("ECOTRIAGE_MAX_MAP_UNPACKED_MB", 1000, "MB for a study's unpacked files")
FORMATS = "Layers are read from GeoTIFF, ASCII grids (.asc), CSV grids, GeoJSON and shapefiles."
LAYER_ROLES, TABLE_ROLES = ("area", "stressors", "ranges", "zones"), ("sensitivity", "scaling", "web")
KINDS = {".tif": "tiff", ".tiff": "tiff", ".asc": "ascii", ".geojson": "geojson", ".json": "geojson", ".shp": "shape"}
KINDS |= dict.fromkeys((".csv", ".tsv", ".xyz", ".xlsx", ".xls", ".ods"), "table")
# The only files beside a layer that are read.
_BESIDE = (".prj", ".dbf", ".cpg")
_OF_NO_USE = (".shx", ".sbn", ".sbx", ".qix", ".qmd", ".qml", ".qpj", ".xml", ".ovr", ".tfw", ".msk")
_OTHER_FORMATS = (".vrt", ".gti", ".nc", ".gpkg", ".kml", ".kmz", ".img", ".grd", ".adf", ".mbtiles", ".hdf", ".gml")
_FILES_PER_LAYER = 10
_WORDS = {
    "area": ("area", "studyarea", "aoi"),
    "stressors": ("stressors", "pressures", "drivers"),
    "ranges": ("ranges", "species"),
    "zones": ("zones",),
    "sensitivity": ("sensitivity", "sensitivities"),
    "scaling": ("scaling",),
    "web": ("web", "foodweb"),
}
_ROLE_OF = {word: role for role, words in _WORDS.items() for word in words}


@dataclass(frozen=True)
class Found:
    """`beside` has the files of the same name that go with it, by their endings."""

    role: str
    source: Source
    beside: dict[str, bytes]

    @property
    def kind(self) -> str:
        return KINDS.get(ending(self.source.name), "table")


def _path(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))


def ending(name: str) -> str:
    return _path(name).suffix.lower()


def stem(name: str) -> str:
    return _path(name).stem


def role_by_name(name: str) -> str:
    """By the nearest folder or ZIP that is named for one, or else by the file's own name.

    >>> [role_by_name(name) for name in ("sea.zip/Ranges/cod.tif", "study_area.shp", "stressors_grid.csv", "cod.tif")]
    ['ranges', 'area', 'stressors', '']
    """
    for folder in reversed(_path(name).parts[:-1]):
        if role := _ROLE_OF.get(header_key(re.sub(r"(?i)\.zip$", "", folder))):
            return role
    first_word = re.split(r"[\W_]+", stem(name).casefold())[0]
    if header_key(stem(name)) in _ROLE_OF:
        return _ROLE_OF[header_key(stem(name))]
    return "" if first_word == "species" else _ROLE_OF.get(first_word, "")


def _is_hidden(name: str) -> bool:
    return any(part == "__MACOSX" or part.startswith((".", "~$")) for part in _path(name).parts if part != "..")


class _Unpacker:
    """Counts over all the files, so that many small archives meet the same limits as one large one."""

    def __init__(self) -> None:
        self.size = self.count = 0

    def admit(self, count: int, size: int, name: str) -> None:
        self.count, self.size = self.count + count, self.size + size
        LAYERS.check(self.count / _FILES_PER_LAYER, name)
        UNPACKED.check(self.size / limits.MEGABYTE, name)

    def files_of(self, source: Source, depth: int = 0) -> Iterator[Source]:
        if ending(source.name) != ".zip":
            yield source
            return
        if depth > 1:
            raise source.error("This ZIP lies inside two others. Unpack it first.")
        for name, content in self._entries(source):
            yield from self.files_of(
                Source(f"{source.name}/{name}", content, source.encoding, renames=source.renames), depth + 1
            )

    def _entries(self, source: Source) -> list[tuple[str, bytes]]:
        # zipfile loads every entry of the directory, so they are counted first.
        LAYERS.check(source.content.count(b"PK\x01\x02") / _FILES_PER_LAYER / 2, source.name)
        try:
            with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
                entries = [each for each in archive.infolist() if not each.is_dir() and not _is_hidden(each.filename)]
                self.admit(len(entries), sum(each.file_size for each in entries), source.name)
                # Other methods unpack a whole block at once, whatever size is stated.
                if any(each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in entries):
                    raise source.error("This ZIP is compressed by a method other than deflate. Make a plain ZIP.")
                read = []
                for entry in sorted(entries, key=lambda each: each.filename):
                    with archive.open(entry) as file:
                        read.append((entry.filename.lstrip("/"), file.read(entry.file_size + 1)))
                return read
        except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError, OSError) as error:
            raise source.error(f"This ZIP is damaged, cut short or locked by a password: {error}.") from None


def sources_at(path: str, encoding: str = "") -> list[Source]:
    """A file with those that go with it, or all the files in a folder and below it."""
    given = Path(path)
    if not given.is_dir():
        endings = [spelt for each in _BESIDE for spelt in (each, each.upper())] if given.name else []
        beside = [str(given.with_suffix(each)) for each in endings if given.with_suffix(each).is_file()]
        return [Source.from_path(each, encoding) for each in (path, *beside)]
    paths = sorted(each for each in given.rglob("*") if each.is_file() and not _is_hidden(str(each.relative_to(given))))
    _Unpacker().admit(len(paths), sum(each.stat().st_size for each in paths), path)
    return [Source.from_path(each, encoding) for each in paths]


def sort_out(given: Sequence[tuple[str, Source]], remarks: Remarks) -> list[Found]:
    """Each file comes with its role, or with "" if its name is to say."""
    unpacker, files = _Unpacker(), []
    for role, source in given:
        limits.UPLOAD.check(len(source.content) / limits.MEGABYTE, source.name)
        files += [(role or role_by_name(each.name), each) for each in unpacker.files_of(source)]
    beside: dict[tuple[str, str], dict[str, bytes]] = defaultdict(dict)
    for role, source in files:
        if ending(source.name) in _BESIDE:
            beside[role, source.name[:-4].casefold()][ending(source.name)] = source.content
    found, left_out = [], []
    for role, source in files:
        own_ending = ending(source.name)
        if own_ending in (*_BESIDE, *_OF_NO_USE) and role != "web":
            continue
        if role in TABLE_ROLES or (role and own_ending in KINDS):
            found.append(
                Found(role, source, beside[role, source.name.removesuffix(_path(source.name).suffix).casefold()])
            )
        elif role and own_ending in _OTHER_FORMATS:
            remarks.problems.append(Problem(f"This kind of file is not read. {FORMATS}", source.name))
        else:
            left_out.append(source.name)
    if left_out:
        advice = "A layer belongs in a folder named stressors, ranges or zones, or is named area."
        unplaced = any(ending(name) in KINDS for name in left_out)
        remarks.warnings.append(Problem(f"Not read: {listed(left_out, 20)}. {advice if unplaced else FORMATS}"))
    LAYERS.check(sum(each.role in ("stressors", "ranges") for each in found))
    for role in ("area", *TABLE_ROLES):
        names = [each.source.name for each in found if each.role == role]
        if len(names) > 1:
            raise InputError(f"Only one file can give the {role}, and there are {listed(names)}.")
    return found
