"""From layers' files to values on the cells of a study area, with every problem that they have."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from msgspec import structs

from assessments.kit.names import MAX_NAME_LENGTH, name_key
from assessments.kit.phrasing import counted, listed, percent
from assessments.kit.problems import InputError, Problem, Remarks
from foodwebs.engine.motifs import Floats
from maps.domain import LARGEST_VALUE, LAYERS, VALUES, ZONES, Area, Shape, Spread, as_bits, as_numbers, crs_title, pack
from maps.engine.scaling import top_percentile
from maps.engine.triads import Bools
from maps.formats import areas
from maps.formats.layers import Answer, Choices, Layer, LayerFile, Raster, Request, Shapes

_NAME_FIELDS = {
    "ranges": ("species", "sci_name", "binomial", "scientific_name"),
    "zones": ("name", "zone", "zone_name", "label", "nom"),
}
_VALUE_FIELDS = ("intensity", "value")
_OUTSIDE = "It lies wholly outside the study area. Check its coordinate system, and that x and y are not exchanged."


def zone_content(area: Area, cells: Bools) -> bytes:
    from maps.formats import gdal

    return pack(Shape(as_bits(cells), gdal.rings(area.spread(cells, False))))


def _opened(file: LayerFile, choices: Choices) -> Iterator[Raster | Shapes]:
    layers: Iterator[Raster | Shapes]
    if file.grid:
        places, values = np.frombuffer(file.places, "<i8"), np.full(file.grid.width * file.grid.height, np.nan)
        values[places] = np.frombuffer(file.content, "<f8")
        whole = np.ma.masked_array(values.reshape(file.grid.height, file.grid.width))
        layers = iter([Raster(file.name, whole, file.grid.transform, _crs_of_table(file), places)])
    elif file.kind in ("tiff", "ascii"):
        from maps.formats import gdal

        layers = gdal.rasters(file)
    else:
        from maps.formats import vectors

        layers = iter([vectors.read(file)])
    for layer in layers:
        yield layer if layer.crs else replace(layer, crs=choices.crs)


def _crs_of_table(file: LayerFile) -> str:
    if ".prj" in file.beside:
        from maps.formats import gdal

        return gdal.crs_beside(file)
    return file.grid.crs if file.grid else ""


def _check_values(values: Floats) -> None:
    if negative := int((values < 0).sum()):
        lowest = np.nanmin(values)
        is_mark = lowest in (-1, -99, -999, -9999) or lowest < -30_000
        advice = "Declare that as its no-data value." if is_mark else "Split a two-sided layer into two of sizes."
        raise InputError(f"It is negative in {counted(negative, 'place')}, down to {lowest:.6g}. {advice}")
    if (values > LARGEST_VALUE).any():
        raise InputError(f"It holds values up to {np.nanmax(values):.6g}. Declare that as its no-data value.")


class _Placer:
    def __init__(self, request: Request, remarks: Remarks) -> None:
        self.choices, self.remarks, self.layers = request.choices, remarks, list[Layer]()
        self.is_area_given = bool(request.area) or any(file.role == "area" for file in request.files)
        self.area = self._area(request)
        self.sampler = areas.Sampler(self.area)

    @contextmanager
    def reading(self, file: LayerFile) -> Iterator[None]:
        """A problem is noted under the file's name, and the next file is still read."""
        self.where = f"{file.file}, column {file.name}" if file.grid else file.file
        try:
            yield
        except InputError as error:
            self.remarks.problems += [replace(each, file=self.where) for each in error.problems]

    def warn(self, message: str, *, doubtful: bool = False) -> None:
        self.remarks.warnings.append(Problem(message, self.where, doubtful=doubtful))

    def _area(self, request: Request) -> Area:
        given = next((file for file in request.files if file.role == "area"), None)
        if request.area and not given:
            return request.area
        rasters = (file for file in request.files if file.kind not in ("geojson", "shape") and file.role != "area")
        first = min(rasters, key=lambda file: file.role != "stressors", default=None)
        model = area = None
        if first and (not given or given.kind in ("geojson", "shape")):
            with self.reading(first):
                model = next(each for each in _opened(first, self.choices) if isinstance(each, Raster))
                area = None if given else areas.all_of(model)
            self.remarks.raise_problems()
        if given:
            with self.reading(given):
                area = self._given_area(next(_opened(given, self.choices)), model, request.area)
            self.remarks.raise_problems()
        if area is None:
            raise InputError("No layer is a raster, so there is no grid. Give a study area and a cell size.")
        return area

    def _given_area(self, layer: Raster | Shapes, model: Raster | None, stored: Area | None) -> Area:
        if stored:
            whole = Area(stored.grid, as_bits(np.ones(stored.grid.width * stored.grid.height, dtype=bool)))
            if isinstance(layer, Raster):
                inside = areas.Sampler(whole).take(layer)[0] > 0
            else:
                inside = self._drawn(layer, whole)[0] > 0
            if as_bits(inside) != stored.inside:
                raise InputError("This is not the study's own area, on which its layers are kept. Make a new study.")
            return stored
        if isinstance(layer, Shapes):
            return areas.within(layer, model, self.choices.cell_size)
        return areas.area_of(areas.grid_of(layer), layer.values.filled(0) > 0)

    def _drawn(self, shapes: Shapes, area: Area, values: list[float] | None = None) -> tuple[Floats, str]:
        from maps.formats import vectors

        shapes = replace(shapes, crs=areas.crs_on(area.grid, shapes))
        how = "drawn from shapes"
        if shapes.crs != area.grid.crs:
            how = f"drawn from shapes in {crs_title(shapes.crs)}"
        return vectors.drawn(shapes, area.grid, values or ()).ravel()[area.places], how

    def add(self, file: LayerFile, layer: Raster | Shapes) -> None:
        if file.role == "stressors":
            self._add_stressor(file, layer)
        elif isinstance(layer, Shapes):
            for shapes in self._split(file, layer):
                self._add_cells(file, shapes.name, *self._drawn(shapes, self.area))
        else:
            values, how = self._sampled(layer)
            _check_values(values)
            numbers = np.unique(values[values > 0] if file.role == "zones" else values[:0])
            if len(numbers) < 2:
                self._add_cells(file, layer.name, values, how)
                return
            ZONES.check(len(numbers), advice="In a raster of zones, each value is one zone.")
            for number in numbers:
                self._add_cells(file, f"{layer.name} {number:g}", 1.0 * (values == number), how)

    def _sampled(self, raster: Raster) -> tuple[Floats, str]:
        values, how = self.sampler.take(raster)
        if not self.is_area_given:
            if how:
                self.warn("With no study area, it is brought onto the cells of the first stressor.")
            elif lost := np.count_nonzero(raster.values.filled(0) > 0) - np.count_nonzero(values > 0):
                cells = counted(int(lost), "cell")
                self.warn(f"It is above 0 in {cells} that the first stressor lacks. Give a study area.", doubtful=True)
        if self.area.grid.crs and not raster.crs:
            how = how or f"taken to be in {crs_title(self.area.grid.crs)}, as it states no system but lies on the grid"
        return values, how

    def _split(self, file: LayerFile, shapes: Shapes) -> list[Shapes]:
        from maps.formats import vectors

        field = vectors.field_of(shapes, self.choices.name_field, _NAME_FIELDS[file.role])
        if field:
            several = vectors.by_name(shapes, field)
            (ZONES if file.role == "zones" else LAYERS).check(len(several))
            return several
        if len(shapes.features) > 1 and (fields := vectors.fields_of(shapes)):
            self.warn(
                f"Its {len(shapes.features):,} shapes are taken together as “{shapes.name}”. To tell them apart, say "
                f"which attribute names them (--name-field): {listed(fields, 12)}.",
                doubtful=file.role == "zones" or bool(self.choices.name_field),
            )
        return [shapes]

    def _add_cells(self, file: LayerFile, name: str, values: Floats, how: str) -> None:
        cells = values > 0
        if not cells.any():
            self.warn(
                f"“{name}” catches no cell: it is empty, lies outside the study area, or holds no cell's centre.",
                doubtful=True,
            )
        content = zone_content(self.area, cells) if file.role == "zones" else as_bits(cells)
        self._keep(Layer(role=file.role, name=name, file=file.file, content=content, cells=int(cells.sum()), how=how))

    def _add_stressor(self, file: LayerFile, layer: Raster | Shapes) -> None:
        values, whole, how = self._from_raster(layer) if isinstance(layer, Raster) else self._from_shapes(layer)
        missing = np.isnan(values)
        no_data = float(self.area.sizes[missing].sum() / self.area.sizes.sum())
        values = np.where(missing, 0.0, values) + 0.0  # which turns −0 into 0
        if not values.any():
            self.warn(
                "It is 0 all over the study area, so it has no effect unless an option adds to it.", doubtful=True
            )
        positive = whole[whole > 0]
        spread = Spread(float(positive.max(initial=0)), top_percentile(positive), top_percentile(np.log1p(positive)))
        found = {"role": file.role, "name": layer.name, "file": file.file, "how": how}
        cells = int(np.count_nonzero(values))
        self._keep(Layer(**found, content=as_numbers(values), cells=cells, no_data=no_data, spread=spread))

    def _from_raster(self, raster: Raster) -> tuple[Floats, Floats, str]:
        whole = raster.values.compressed().astype(np.float64)
        whole = whole[~np.isnan(whole)]
        if not whole.size:
            raise InputError("The layer is empty: no cell has a value.")
        _check_values(whole)
        values, how = self._sampled(raster)
        if np.isnan(values).all():
            raise InputError(_OUTSIDE)
        uncovered = float(np.isnan(values).mean())
        if how and uncovered > 0.5:
            self.warn(f"It has no value in {percent(uncovered)} of the cells, which count as 0.")
        return values, whole, how

    def _from_shapes(self, shapes: Shapes) -> tuple[Floats, Floats, str]:
        from maps.formats import vectors

        field = vectors.field_of(shapes, self.choices.value_field, _VALUE_FIELDS)
        own = vectors.values_of(shapes, field) if field else [1.0] * len(shapes.features)
        _check_values(np.array(own))
        if not field and (fields := vectors.fields_of(shapes)):
            advice = f"If an attribute gives the intensity, say which (--value-field): {listed(fields, 12)}."
            self.warn(f"Each shape is taken to have an intensity of 1. {advice}", doubtful=True)
        values, how = self._drawn(shapes, self.area, np.nan_to_num(own).tolist())
        if any(own) and not values.any():
            raise InputError(f"{_OUTSIDE} A polygon counts only where it holds a cell's centre.")
        return values, values, f"{how}, by “{field}”" if field else how

    def _keep(self, layer: Layer) -> None:
        if not 0 < len(layer.name) <= MAX_NAME_LENGTH:
            raise InputError(f"A layer's name must have 1 to {MAX_NAME_LENGTH} characters.")
        peers = [each for each in self.layers if each.role == layer.role]
        for other in peers:
            if name_key(other.name) == name_key(layer.name):
                raise InputError(f"“{layer.name}” is also in {other.file}. Keep one of them, or rename one.")
        if layer.role == "zones":
            ZONES.check(len(peers) + 1)
        else:
            LAYERS.check(sum(each.role != "zones" for each in self.layers) + 1)
        if layer.role == "stressors":
            VALUES.check((len(peers) + 1) * self.area.count, advice="Use larger cells, or fewer stressors.")
        self.layers.append(layer)


def place(request: Request) -> Answer:
    remarks = Remarks()
    try:
        if request.choices.crs:
            from maps.formats import gdal

            choices = structs.replace(request.choices, crs=gdal.checked_crs(request.choices.crs))
            request = Request(request.files, choices, request.area)
        placer = _Placer(request, remarks)
    except InputError as error:
        return Answer(problems=error.problems, warnings=remarks.warnings)
    for file in request.files:
        if file.role != "area":
            with placer.reading(file):
                for layer in _opened(file, request.choices):
                    placer.add(file, layer)
    return Answer(placer.area, placer.layers, remarks.problems, remarks.warnings)
