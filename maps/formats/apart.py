"""Reading layers in a process of their own, since opening a file is already work for a large parser written in C.

That process has none of the installation's settings, few drivers, and limits on its memory and time.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import msgspec

from assessments.kit.limits import MEGABYTE, Limit
from assessments.kit.problems import InputError
from maps.formats.layers import Answer, Request
from maps.formats.placing import place

MEMORY = Limit("ECOTRIAGE_MAX_MAP_READING_MB", 6000, "MB of memory for reading layers")
SECONDS = Limit("ECOTRIAGE_MAX_MAP_READING_SECONDS", 600, "seconds for reading layers")
# Those that open further datasets, or download. Only GTiff and AAIGrid are ever asked for.
SKIPPED_DRIVERS = (
    "VRT GTI DERIVED OGR_VRT HTTP WMS WMTS WCS WFS OAPIF OGCAPI STACIT STACTA DAAS EEDA EEDAI PLMOSAIC PLSCENES NGW "
    "MBTiles GPKG SQLite PDF KMLSUPEROVERLAY MRF Zarr netCDF HDF5 HDF5Image"
)
_KEPT_SETTINGS = ("ECOTRIAGE_MAX_", "SYSTEMROOT", "LD_LIBRARY_PATH", "PYTHONPATH", "GDAL_DATA", "PROJ_DATA", "PROJ_LIB")


def environment() -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if name.startswith(_KEPT_SETTINGS)}
    return kept | {"GDAL_SKIP": SKIPPED_DRIVERS, "PROJ_NETWORK": "OFF", "OPENBLAS_NUM_THREADS": "1"}


def read_apart(request: Request) -> Answer:
    """CSV grids are parsed already, so alone they need no such care."""
    if all(file.grid and not file.beside for file in request.files):
        return place(request)
    # The program's own folder comes first, whatever the working directory holds.
    start = f"import sys; sys.path.insert(0, {str(Path(__file__).parents[2])!r}); from {__name__} import main; main()"
    with tempfile.TemporaryDirectory() as empty:
        try:
            ended = subprocess.run(
                [sys.executable, "-c", start],
                input=msgspec.msgpack.encode(request),
                capture_output=True,
                cwd=empty,
                env=environment(),
                timeout=SECONDS.value,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"Reading the layers passed the limit of {_limit(SECONDS)}.") from None
    if ended.returncode:
        last_words = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise InputError(
            f"The layers could not be read. A file is damaged, or they passed the limit of {_limit(MEMORY)}. "
            f"Try fewer at a time, to find which. {last_words}".strip()
        )
    return msgspec.msgpack.decode(ended.stdout, type=Answer)


def _limit(limit: Limit) -> str:
    return f"{limit.value:,} {limit.unit} (the setting {limit.setting})"


def _restrain() -> None:
    if sys.platform == "linux":  # others lack these limits, or ignore them
        import resource

        wanted = {
            resource.RLIMIT_AS: MEMORY.value * MEGABYTE,
            resource.RLIMIT_CPU: SECONDS.value,
            resource.RLIMIT_CORE: 0,
        }
        for kind, most in wanted.items():
            already = resource.getrlimit(kind)[1]
            resource.setrlimit(kind, (most, most) if already == resource.RLIM_INFINITY else (min(most, already),) * 2)


def main() -> None:
    _restrain()
    request = msgspec.msgpack.decode(sys.stdin.buffer.read(), type=Request)
    sys.stdout.buffer.write(msgspec.msgpack.encode(place(request)))
