"""The bundle's format: a ZIP of JSON files. Reading and writing it needs no database."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import IO, Annotated, Any, Literal, TypeVar

import msgspec
from msgspec import Meta, Struct

from assessments.kit import limits
from assessments.kit.content import PART
from assessments.kit.names import MAX_NAME_LENGTH
from assessments.kit.problems import InputError, Problem

FORMAT = 2
# Format 1 has all its rows in this file. Format 2 has a file for each kind, with a row on each line.
ALL_ROWS = "rows.json"
CHUNK = 2**20
# Far above what any assessment needs. They bound what is held in memory before anything else can be checked.
MOST_FILES, LONGEST_MANIFEST, LONGEST_LINE = 200_000, 30 * limits.MEGABYTE, 5 * limits.MEGABYTE

Kind = TypeVar("Kind")
Moment = Annotated[datetime, Meta(tz=True)]
Count = Annotated[int, Meta(ge=0)]
Row = dict[str, Any]


class BundledRun(Struct, frozen=True, kw_only=True):
    """Its parts are the files under runs/NUMBER/. For each that an earlier run has too, `shared` names that run."""

    number: int
    method_key: str
    target: str
    title: str
    assessment_name: str
    description: str
    requester_name: str
    illustrative: bool
    origin: str
    inputs_hash: Annotated[str, Meta(pattern="^[0-9a-f]{64}$")]
    seed: Annotated[int, Meta(ge=0, le=2**62)]
    versions: dict[str, str]
    created_at: Moment
    finished_at: Moment
    name: Annotated[str, Meta(max_length=MAX_NAME_LENGTH)] = ""
    exploratory: bool = False
    reassessment: int | None = None
    shared: dict[str, int] = {}


class BundledStep(Struct, frozen=True):
    """A step of a review. Its `account` is only a name, and never stands for one where the bundle goes."""

    outcome: str
    name: str
    at: Moment
    account: str = ""
    comment: str = ""


class BundledReassessment(Struct, frozen=True, kw_only=True):
    """Its files are under reassessments/NUMBER/, but for those that it has `shared` with an earlier one."""

    number: int
    assessment_name: str
    description: str
    illustrative: bool
    requester_name: str
    left_out: list[str]
    created_at: Moment
    finished_at: Moment
    review: Literal["draft", "submitted", "returned", "approved", "elsewhere"]
    approval: str
    steps: list[BundledStep]
    runs: list[int]
    shared: dict[str, int] = {}


class BundledChange(Struct, frozen=True, kw_only=True):
    """One entry of the history: a row as it was added, changed or removed."""

    kind: Literal["+", "~", "-"]
    at: Moment
    author: str
    action: str
    description: str
    row: Row


class Manifest(Struct, frozen=True, kw_only=True):
    """`rows` and `history` say how many lines the file of each kind of record has."""

    format: int = FORMAT
    ecotriage: str
    exported_at: datetime
    runs: list[BundledRun]
    reassessments: list[BundledReassessment] = []
    rows: dict[str, Count] = {}
    history: dict[str, Count] = {}


class _AnyManifest(Struct):
    format: int


class _AnyRow(Struct, gc=False):
    id: int


def part_file(run: BundledRun, key: str) -> str:
    ending = "" if key.startswith(PART) else ".json"
    return f"runs/{run.shared.get(key, run.number)}/{key.replace(':', '/')}{ending}"


def reassessment_file(reassessment: BundledReassessment, name: str) -> str:
    return f"reassessments/{reassessment.shared.get(name, reassessment.number)}/{name}"


def rows_file(label: str) -> str:
    return f"rows/{label}.jsonl"


def history_file(label: str) -> str:
    return f"history/{label}.jsonl"


def content_file(number: int) -> str:
    """Large content that a row refers to."""
    return f"content/{number}"


def writing(output: IO[bytes]) -> zipfile.ZipFile:
    return zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED)


def write_manifest(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    archive.writestr("manifest.json", msgspec.json.format(msgspec.json.encode(manifest)))


def write(manifest: Manifest, files: dict[str, bytes]) -> bytes:
    output = io.BytesIO()
    with writing(output) as archive:
        write_manifest(archive, manifest)
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def _count_entries(file: IO[bytes]) -> int:
    """From the marks in the ZIP's directory, since zipfile loads every entry whatever their number is said to be."""
    file.seek(0)
    mark, count, tail = b"PK\x01\x02", 0, b""
    while chunk := file.read(CHUNK):
        count += (tail + chunk).count(mark)
        tail = chunk[1 - len(mark) :]
    return count


@dataclass
class Bundle:
    """`content` may be an open file, of which only what is asked for is held in memory."""

    name: str
    content: bytes | IO[bytes]

    def __post_init__(self) -> None:
        file = io.BytesIO(self.content) if isinstance(self.content, bytes | bytearray) else self.content
        limits.BUNDLE.check(file.seek(0, io.SEEK_END) / limits.MEGABYTE, self.name)
        if _count_entries(file) > MOST_FILES:
            raise self.error(f"A bundle may hold at most {MOST_FILES:,} files.")
        try:
            self._archive = zipfile.ZipFile(file)
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            raise self.error("This is not an Ecotriage bundle, or it is cut short.") from None
        self._check_packing()
        if self.has("manifest.json") and self._archive.getinfo("manifest.json").file_size > LONGEST_MANIFEST:
            raise self.error(f"Its file manifest.json is over the limit of {LONGEST_MANIFEST // limits.MEGABYTE} MB.")
        version = self.read("manifest.json", _AnyManifest).format
        if not 1 <= version <= FORMAT:
            raise self.error(f"This bundle is in format {version}, which needs a newer Ecotriage.")
        self.manifest = self.read("manifest.json", Manifest)

    def _check_packing(self) -> None:
        """Reading a deflated file in chunks stops at its stated size, and fails its checksum if there was more.

        The other methods unpack a whole block at once, however large, so their stated sizes would bind nothing.
        """
        entries = self._archive.infolist()
        for entry in entries:
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise self.error(
                    f"Its file {entry.filename[:100]} is compressed by a method other than deflate, so its real size "
                    "cannot be checked. Use the bundle as it was exported."
                )
        self.unpacked_size = sum(entry.file_size for entry in entries)
        limits.UNPACKED_BUNDLE.check(self.unpacked_size / limits.MEGABYTE, self.name)

    def error(self, message: str) -> InputError:
        return InputError(Problem(message, self.name))

    def has(self, file: str) -> bool:
        try:
            self._archive.getinfo(file)
        except KeyError:
            return False
        return True

    @contextmanager
    def _opened(self, file: str) -> Iterator[IO[bytes]]:
        if not self.has(file):
            raise self.error(f"The bundle lacks its file {file}.")
        try:
            with self._archive.open(file) as opened:
                yield opened
        except InputError:
            raise
        except (zipfile.BadZipFile, zlib.error, ValueError, EOFError, RuntimeError, OSError) as error:
            raise self.error(f"Its file {file} is damaged: {error}.") from error

    def _chunks(self, file: str) -> Iterator[bytes]:
        """Of a file that will be held whole."""
        with self._opened(file) as opened:
            limits.BUNDLE.check(self._archive.getinfo(file).file_size / limits.MEGABYTE, f"{self.name}, {file}")
            while chunk := opened.read(CHUNK):
                yield chunk

    def json_chunks(self, file: str) -> Iterator[bytes]:
        """Three bytes of JSON can take a hundred of memory, so its rows and values are counted before it is parsed."""
        rows = values = 0
        for chunk in self._chunks(file):
            rows += chunk.count(b"{") + chunk.count(b"[")
            values += chunk.count(b",")
            limits.BUNDLE_ROWS.check(rows, f"{self.name}, {file}")
            if file != ALL_ROWS:  # whose rows are parsed one at a time
                limits.BUNDLE_VALUES.check(rows + values, f"{self.name}, {file}")
            yield chunk

    def read_bytes(self, file: str) -> bytes:
        return b"".join(self._chunks(file))

    def _json(self, file: str) -> bytearray:
        content = bytearray()
        for chunk in self.json_chunks(file):
            content += chunk
        return content

    def read(self, file: str, kind: type[Kind]) -> Kind:
        return self.decode(self._json(file), kind, file)

    def all_rows(self) -> dict[str, list[msgspec.Raw]]:
        """Those of format 1, each still unparsed. The first that is not a row stops the reading."""
        content = self._json(ALL_ROWS)
        self.decode(content, dict[str, list[_AnyRow]], ALL_ROWS)
        found = self.decode(content, dict[str, list[msgspec.Raw]], ALL_ROWS)
        if any(len(row) > LONGEST_LINE for rows in found.values() for row in rows):
            raise self.error(f"A row of {ALL_ROWS} is over {LONGEST_LINE // limits.MEGABYTE} MB long.")
        return found

    def decode(self, content: bytes | bytearray | msgspec.Raw, kind: type[Kind], place: str) -> Kind:
        try:
            return msgspec.json.decode(content, type=kind)
        except (ValueError, RecursionError) as error:
            raise self.error(f"Its file {place} is damaged: {error}.") from error

    def part(self, run: BundledRun, key: str, kind: type[Kind]) -> Kind:
        return self.read(part_file(run, key), kind)

    def run_content(self, run: BundledRun, sha256: str) -> bytes:
        """Large content that a run's inputs or result name."""
        file = part_file(run, PART + sha256)
        content = self.read_bytes(file)
        if hashlib.sha256(content).hexdigest() != sha256:
            raise self.error(f"Its file {file} does not match its SHA-256.")
        return content

    def lines(self, file: str, stated: int) -> Iterator[bytes]:
        """Exactly as many as were stated, and so checked against the limits."""
        count = 0
        with self._opened(file) as opened:
            while line := opened.readline(LONGEST_LINE + 1):
                count += 1
                if count > stated:
                    break
                if len(line) > LONGEST_LINE:
                    raise self.error(f"Row {count:,} of {file} is over {LONGEST_LINE // limits.MEGABYTE} MB long.")
                yield line
        if count != stated:
            raise self.error(f"Its file {file} does not have the {stated:,} rows that the manifest states.")
