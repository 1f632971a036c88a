"""From frozen inputs to the engine's arrays, and arrays to and from stored content."""

import io
import threading
from collections import OrderedDict
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise

import numpy as np

from assessments.kit.content import Content
from assessments.kit.problems import InputError
from foodwebs.analysis import motif_table
from foodwebs.engine.census import Web
from foodwebs.engine.motifs import Floats
from maps.domain import DAMAGED, Area, Inputs, Shape, Stressor, as_numbers, from_bits, from_numbers, unpack
from maps.engine import scaling, trophic
from maps.engine.scoring import SQUARE, Model, Sea
from maps.engine.triads import Triads

CELLS_IN_A_PIECE, MOST_PIECES = 60_000, 16
DOUBLE, SINGLE = "<f8", "<f4"
_HEAD = 8


class _Recent:
    """The content that was read last. Each click on a map needs a little of every layer."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes, self._lock = most_bytes, threading.Lock()
        self.kept: OrderedDict[str, bytes] = OrderedDict()

    def read(self, content: Content) -> bytes:
        with self._lock:
            if content.sha256 in self.kept:
                self.kept.move_to_end(content.sha256)
                return self.kept[content.sha256]
        data = content.read()
        with self._lock:
            self.kept[content.sha256] = data
            size = sum(map(len, self.kept.values()))
            while size > self._most_bytes:
                size -= len(self.kept.popitem(last=False)[1])
        return data


RECENT = _Recent(200_000_000)


@lru_cache(maxsize=2)
def area_in(content: bytes) -> Area:
    return unpack(content, Area)


def area_of(inputs: Inputs) -> Area:
    return area_in(RECENT.read(inputs.area))


def shapes_of(inputs: Inputs) -> list[Shape]:
    return [unpack(RECENT.read(zone.shape), Shape) for zone in inputs.zones]


def intensity_of(stressor: Stressor, count: int, part: slice = slice(None)) -> Floats:
    values, how = from_numbers(RECENT.read(stressor.values), count), stressor.scaling
    if how.scale == "percentile":
        return scaling.percentiles(values)[part]
    return scaling.scaled(values[part], logged=how.logged, divisor=how.divisor)


def sea_of(inputs: Inputs, part: slice = slice(None)) -> Sea:
    area = area_of(inputs)
    count, sizes = area.count, area.sizes[part]
    zones = [from_bits(shape.cells, count, part) for shape in shapes_of(inputs)]
    return Sea(
        intensity=np.array([intensity_of(each, count, part) for each in inputs.stressors]),
        present=np.array([from_bits(RECENT.read(each.cells), count, part) for each in inputs.ranges]),
        rows=area.rows[part],
        columns=area.columns[part],
        areas=sizes,
        zones=np.array(zones, dtype=bool).reshape(len(zones), len(sizes)),
    )


def sensitivities_of(inputs: Inputs) -> Floats:
    return np.array([[value or 0.0 for value in each.sensitivities] for each in inputs.ranges])


def model_of(inputs: Inputs) -> Model:
    triads = None
    if inputs.web:
        own = inputs.web.communities
        table = trophic.from_responses(motif_table.counted(own)) if own else trophic.published()
        resources, consumers = np.array(inputs.web.pairs, dtype=np.int64).reshape(-1, 2).T
        triads = Triads(Web(len(inputs.ranges), resources, consumers), table, inputs.as_published)
    return Model(sensitivities_of(inputs), triads, inputs.direct_weight, inputs.per_species)


def band_count(inputs: Inputs) -> int:
    return min(-(-inputs.cells // CELLS_IN_A_PIECE), MOST_PIECES)


def bands(inputs: Inputs) -> list[slice]:
    """Runs of whole rows of squares, with about as many cells in each. One may be empty."""
    rows, count = area_of(inputs).rows, band_count(inputs)
    first_rows = [rows[len(rows) * number // count] // SQUARE * SQUARE for number in range(count)]
    return [slice(*pair) for pair in pairwise([*np.searchsorted(rows, first_rows).tolist(), len(rows)])]


def as_content(values: np.ndarray, kind: str = DOUBLE) -> Content:
    return Content.of(kind.encode().ljust(_HEAD) + as_numbers(values, kind))


def numbers_in(content: Content, *shape: int) -> Floats:
    return _numbers(RECENT.read(content), *shape)


def _numbers(data: bytes, *shape: int) -> Floats:
    kind = SINGLE if data.startswith(SINGLE.encode()) else DOUBLE
    size, extra = divmod(len(data) - _HEAD, np.dtype(kind).itemsize)
    if extra or size < 0 or (shape and size != np.prod(shape)):
        raise InputError(DAMAGED)
    return np.frombuffer(data, kind, offset=_HEAD).astype(np.float64, copy=False).reshape(shape or -1)


def numbers_agree(stored: Content, fresh: Content) -> bool:
    old, new = stored.read(), fresh.read()
    if len(old) != len(new) or old[:_HEAD] != new[:_HEAD]:
        return False
    tolerance, expected = 1e-6 if new.startswith(SINGLE.encode()) else 1e-9, _numbers(new)
    return bool(np.allclose(_numbers(old), expected, tolerance, 1e-12 * np.abs(expected).max(initial=1)))


def packed(arrays: Mapping[str, np.ndarray]) -> bytes:
    """A piece of a run, on its way from one worker to another."""
    output = io.BytesIO()
    np.savez(output, **arrays)  # type: ignore[arg-type]
    return output.getvalue()


def unpacked(piece: bytes) -> dict[str, np.ndarray]:
    with np.load(io.BytesIO(piece), allow_pickle=False) as arrays:
        return dict(arrays)
