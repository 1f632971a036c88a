from typing import Any

import msgspec
import numpy as np
from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict

from assessments.imports.forms import ReadingOptionsForm
from assessments.kit.problems import InputError
from assessments.models import Option
from assessments.models.tracking import save_changes, stored_values
from assessments.web.edit_conflicts import UniqueNameForm
from assessments.web.fields import NameField, NoteField, NumberField, ShareField, TableFileField
from foodwebs.models import Web
from maps import storage
from maps.domain import DRAWN, MAX_REASON_LENGTH, MOST_DRAWS, SCALES, ZONES, Point
from maps.formats.tables import MOST_FACTOR, Recipe
from maps.models import STRESSOR, Change, Layer, Study, Zone

MOST_CORNERS = 2000
# How new stressors are scaled if no table says: a label, what it means, and the recipe.
SCALINGS = {
    "none": ("Take them as they are", "For layers that are scaled already.", Recipe()),
    "p99": (
        "Divide by the 99th percentile",
        "Then clip to 0–1. A few extreme cells do not set the scale.",
        Recipe(scale="p99"),
    ),
    "log-p99": (
        "Take ln(1 + x) first",
        "Then as above. For very skewed layers, such as fishing effort. The result depends on their unit.",
        Recipe(logged=True, scale="p99"),
    ),
}


class FilesField(TableFileField):
    """Puts its files in a folder that says what they are for."""

    def __init__(self, folder: str, **options: Any) -> None:
        self.folder = folder
        super().__init__(required=False, **options)

    def clean(self, value: UploadedFile | Any, initial: object = None) -> list[tuple[str, bytes]]:
        return [(f"{self.folder}/{name}", content) for name, content in super().clean(value, initial)]


class StudyFilesForm(forms.Form):
    first = TableFileField(
        label="Everything in one ZIP", required=False, help_text="Or give the parts below, up to 700 files."
    )
    stressors = FilesField("stressors", several=True)
    ranges = FilesField("ranges", several=True, label="Species' ranges")
    sensitivity = FilesField("sensitivity", label="Sensitivities")
    web = FilesField("web", label="Food web (optional)")
    area = FilesField("area", several=True, label="Study area (optional)")
    zones = FilesField("zones", several=True, label="Zones (optional)")
    scaling = FilesField("scaling", label="Scaling (optional)")

    def clean(self) -> dict[str, Any]:
        if not self.errors and not any(self.cleaned_data.values()):
            raise forms.ValidationError("Choose at least one file.")
        return self.cleaned_data


class StudyOptionsForm(ReadingOptionsForm):
    name = NameField(required=False, help_text="Of a new study.")
    crs = forms.CharField(
        label="Coordinate system",
        required=False,
        max_length=5000,
        help_text="For files that state none: an EPSG number, or WKT.",
    )
    cell_size = NumberField(
        "cell size", 1e-6, 1e9, required=False, help_text="In km, for an area that is given as a shape."
    )
    name_field = NameField(required=False, help_text="The attribute of shapes that names zones or species.")
    value_field = NameField(required=False, help_text="The attribute of shapes that holds a stressor's intensity.")
    consumers = NameField(
        required=False, help_text="Who eats in a web's file that does not say: columns, rows, or a column."
    )
    scaled = forms.ChoiceField(
        label="Scaling of new stressors",
        required=False,
        choices=[(key, label) for key, (label, _, _) in SCALINGS.items()],
    )

    shown_only_if_set = ("scaled",)
    not_remembered = ("name", "crs", "cell_size", "name_field", "value_field", "consumers", "scaled")


class SettingsForm(UniqueNameForm):
    name = NameField()
    description = NoteField(max_length=5000)
    web = forms.ModelChoiceField(
        Web.objects.none(),
        label="Food web",
        required=False,
        empty_label="None: the additive score only",
        help_text="Its species are matched to the ranges by name.",
    )
    per_species = forms.BooleanField(
        label="Divide a cell's score by its number of species",
        required=False,
        help_text="Otherwise a cell scores higher for holding more species.",
    )
    draws = forms.IntegerField(
        min_value=0,
        max_value=MOST_DRAWS,
        help_text="Of varied sensitivities, to see how firm ranks and hot spots are. 0 for none.",
    )
    seed = forms.IntegerField(min_value=0, max_value=2**31 - 1, help_text="The same seed gives the same draws.")
    direct_weight = ShareField(
        label="Weight of a species' own effect", help_text="Its two partners in a triad share the rest."
    )
    own_communities = forms.BooleanField(
        label="Work out the trophic table from the web's communities",
        required=False,
        help_text="Otherwise it is the published one.",
    )
    as_published = forms.BooleanField(
        label="Label interchangeable species as published",
        required=False,
        help_text="In the order of the last imported table of sensitivities, and not as the mean of both labellings.",
    )

    def __init__(self, data: QueryDict | None, study: Study) -> None:
        initial = stored_values(study, *(name for name in self.base_fields if name != "seen"))
        super().__init__(data, study.assessment.map_studies, study, initial=initial)
        self.study = study
        self.fields["web"].queryset = study.assessment.webs.all()  # type: ignore[attr-defined]

    def clean_draws(self) -> int:
        draws: int = self.cleaned_data["draws"]
        if draws * self.study.cells > DRAWN.value:
            raise forms.ValidationError(
                f"With this many cells, the limit is {DRAWN.value // self.study.cells:,} draws."
            )
        return draws

    def save(self) -> None:
        columns = dict(self.cleaned_data)
        storage.set_web(self.study, columns.pop("web"))
        save_changes(self.study, columns)


class LayerForm(UniqueNameForm):
    """A range has only a name."""

    name = NameField(help_text="A later file of this name replaces it. A range is matched to the web by its name too.")
    group = NameField(required=False, help_text="Optional, such as “fisheries”.")
    logged = forms.BooleanField(
        label="Take ln(1 + x) first", required=False, help_text="The result depends on the layer's unit."
    )
    scale = forms.ChoiceField(choices=list(SCALES.items()), help_text="Dividing also clips to 0–1.")
    divisor = NumberField(
        "divisor",
        1e-300,
        required=False,
        help_text="It stays when the layer is replaced, so that a real fall shows. Clear it to work it out again.",
    )

    def __init__(self, data: QueryDict | None, layer: Layer) -> None:
        names = ["name", "group", "logged", "scale", "divisor"] if layer.kind == STRESSOR else ["name"]
        super().__init__(data, layer.study.layers.filter(kind=layer.kind), layer, initial=stored_values(layer, *names))
        self.layer, self.fields = layer, {name: self.fields[name] for name in ("seen", *names)}

    def save(self) -> None:
        columns, layer = dict(self.cleaned_data), self.layer
        if layer.kind == STRESSOR:
            is_rescaled = (columns["logged"], columns["scale"]) != (layer.logged, layer.scale)
            is_stale = is_rescaled and columns["divisor"] == layer.divisor
            if columns["divisor"] is None or is_stale or columns["scale"] not in ("p99", "max"):
                columns["divisor"] = layer.spread.divisor(columns["scale"], logged=columns["logged"])
        save_changes(layer, columns)


class ZoneForm(UniqueNameForm):
    """`corners` are in cells from the grid's north-west corner."""

    name = NameField(label="Name of the zone")
    corners = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: QueryDict | None, study: Study) -> None:
        super().__init__(data, study.zones)
        self.study = study

    def clean(self) -> dict[str, Any]:
        from maps.formats import gdal

        super().clean()
        try:
            corners = msgspec.json.decode(self.cleaned_data.get("corners") or "[]", type=list[Point])
        except msgspec.MsgspecError:
            corners = []
        if not 3 <= len(corners) <= MOST_CORNERS or np.abs(corners).max() > 1e7:
            raise forms.ValidationError(f"A zone needs 3 to {MOST_CORNERS:,} corners. Click the map to place them.")
        area = storage.area_of(self.study)
        polygon: dict[str, object] = {"type": "Polygon", "coordinates": [[*corners, corners[0]]]}
        self.inside = gdal.burnt([(polygon, 1)], area.grid).ravel()[area.places] > 0
        if not self.inside.any():
            raise forms.ValidationError("This zone holds the centre of no cell of the study area. Draw a larger one.")
        try:
            ZONES.check(self.study.zones.count() + 1)
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return self.cleaned_data

    def save(self) -> None:
        storage.draw_zone(self.study, self.cleaned_data["name"], self.inside)


class ChangeForm(forms.Form):
    stressor = forms.ModelChoiceField(Layer.objects.none(), empty_label=None)
    zone = forms.ModelChoiceField(Zone.objects.none(), label="Where", required=False, empty_label="Everywhere")
    how = forms.ChoiceField(
        label="Change",
        choices=[
            ("remove", "Remove it"),
            ("cut", "Cut it by a per cent"),
            ("raise", "Raise it by a per cent"),
            ("add", "Add an intensity"),
            ("set", "Set it to an intensity"),
        ],
    )
    amount = NumberField(
        "number",
        0,
        100 * (MOST_FACTOR - 1),
        "%",
        required=False,
        help_text="A per cent, or an intensity on the scale of 0 to 1.",
    )
    reason = NoteField(1, max_length=MAX_REASON_LENGTH, help_text="Why the measure would have this effect.")

    def __init__(self, data: QueryDict | None, study: Study) -> None:
        super().__init__(data)
        self.fields["stressor"].queryset = study.stressors  # type: ignore[attr-defined]
        self.fields["zone"].queryset = study.zones.all()  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        how, amount = self.cleaned_data.get("how"), self.cleaned_data.get("amount")
        if self.errors:
            return self.cleaned_data
        if how == "remove":
            if amount is not None:
                self.add_error("amount", "Removing takes no amount. Clear it, or choose another change.")
        elif not amount:
            self.add_error("amount", "Give an amount above 0.")
        elif how == "cut" and amount > 100:
            self.add_error("amount", "A cut can be at most 100 per cent.")
        elif how in ("add", "set") and (amount > MOST_FACTOR or "%" in self.data["amount"]):
            self.add_error("amount", f"Give an intensity such as 0.2, of at most {MOST_FACTOR:,}, and not a per cent.")
        return self.cleaned_data

    def save(self, option: Option) -> Change:
        amount = self.cleaned_data["amount"] or 0.0
        lines = {
            "remove": (0.0, 0.0),
            "cut": ((100 - amount) / 100, 0.0),
            "raise": ((100 + amount) / 100, 0.0),
            "add": (1.0, amount),
            "set": (0.0, amount),
        }
        factor, added = lines[self.cleaned_data["how"]]
        place = {name: self.cleaned_data[name] for name in ("stressor", "zone", "reason")}
        return option.map_changes.create(**place, factor=factor, added=added)
