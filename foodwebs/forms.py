from typing import Any

from django import forms
from django.http import QueryDict

from assessments.imports.forms import ReadingOptionsForm
from assessments.kit.names import name_key, tidy_name
from assessments.kit.options import MAX_REASON_LENGTH
from assessments.kit.problems import InputError
from assessments.models import Assessment, Species, Stressor
from assessments.models.tracking import save_changes, stored_values
from assessments.web.edit_conflicts import GuardedForm, UniqueNameForm
from assessments.web.fields import NameField, NoteField, NumberField, suggested
from foodwebs import removals, storage
from foodwebs.domain import ALL_STRESSORS, LINKS, MAX_PRESSURE, SPECIES, STRESSORS
from foodwebs.domain import Node as PlainNode
from foodwebs.formats.drafts import names_in
from foodwebs.models import Link, Node, Removal, StressorGroup, Web

# Past this many exposed species, they are typed and not ticked.
MOST_BOXES = 300


class MergesField(NoteField):
    def clean(self, value: object) -> tuple[tuple[str, str], ...]:
        pairs = []
        for line in super().clean(value).splitlines():
            if not line.strip():
                continue
            names = [tidy_name(name) for name in line.split("=")]
            if len(names) != 2 or not all(names):
                raise forms.ValidationError("Write each line as: one spelling = the name to keep.")
            pairs.append((names[0], names[1]))
        return tuple(pairs)


class NamesField(NoteField):
    def clean(self, value: object) -> tuple[str, ...]:
        return names_in(super().clean(value))


class StandingField(forms.ChoiceField):
    def __init__(self) -> None:
        choices = [
            (
                "exploratory",
                "Exploratory: a scenario. It stays out of the species ranking, hidden risk and reassessments",
            ),
            ("of record", "Of record: what you hold to be true. It counts in all of those"),
        ]
        super().__init__(label="Standing", choices=choices, widget=forms.RadioSelect, required=False)


class WebOptionsForm(ReadingOptionsForm):
    name = NameField(
        label="Name of the web", required=False, help_text="Blank takes the file's. A web of that name is updated."
    )
    consumers = NameField(label="Consumers", required=False, help_text="“rows”, “columns”, or a list's column.")
    resources = NameField(
        label="Column of resources", required=False, help_text="In a list with several columns of names."
    )
    strip_brackets = forms.BooleanField(
        label="Strip the brackets at the ends of names",
        required=False,
        help_text="So “Baetis (N=3)” and “Baetis (D)” are one.",
    )
    merges = MergesField(label="Merge names", help_text="A line for each, such as: Gadus morua = Gadus morhua")
    non_living = NamesField(label="Non-living nodes", help_text="A name on each line, such as Detritus.")
    living = NamesField(label="Living, whatever the file or the name suggests", help_text="A name on each line.")

    shown_only_if_set = ("consumers", "resources")
    not_remembered = ("name", "non_living", "living")


class WebForm(UniqueNameForm):
    name = NameField(help_text="Such as a region or a period.")

    def __init__(self, data: QueryDict | None, assessment: Assessment, suggestion: str = "") -> None:
        super().__init__(data, peers=assessment.webs)
        self.fields["name"].initial = suggestion


class CopyForm(WebForm):
    standing = StandingField()

    def __init__(self, data: QueryDict | None, original: Web) -> None:
        super().__init__(data, original.assessment, f"{original.name[:180]}, scenario")
        self.original = original
        self.fields["name"].help_text = "Such as the change that it tries out."
        self.fields["standing"].initial = "exploratory"

    def save(self) -> Web:
        exploratory = self.cleaned_data["standing"] != "of record"
        return storage.copy_web(self.original, self.cleaned_data["name"], exploratory)


class WebSettingsForm(UniqueNameForm):
    name = NameField()
    standing = StandingField()
    original = forms.ModelChoiceField(
        Web.objects.none(), label="While exploratory, compare it with", required=False, empty_label="No other web"
    )
    description = NoteField(max_length=2000)
    min_diet = NumberField(
        "diet value",
        0,
        label="A link needs a diet value above",
        help_text="In the unit of your data. A link with no value always counts.",
    )
    communities = forms.ChoiceField(label="Model communities", widget=forms.RadioSelect)
    pressure = NumberField(
        "pressure",
        0.0001,
        MAX_PRESSURE,
        help_text="The share by which an exposure presses a process. 0.01 is 1%, as in the paper.",
    )
    as_published = forms.BooleanField(
        label="Count as the 2021 paper’s program did",
        required=False,
        help_text="Only for reproducing the paper: scores then depend on the order in which species were entered.",
    )

    def __init__(self, data: QueryDict | None, web: Web) -> None:
        stored = stored_values(web, *self.base_fields.keys() - {"seen", "standing"})
        stored["standing"] = "exploratory" if web.exploratory else "of record"
        super().__init__(data, peers=web.assessment.webs, row=web, initial=stored)
        self.fields["original"].queryset = self.others  # type: ignore[attr-defined]
        own = [("own", f"My own, from {web.communities_file}")] if web.communities_file else []
        self.fields["communities"].choices = [  # type: ignore[attr-defined]
            ("default", "Default: drawn to behave like the paper’s"),
            ("uniform", "Uniform draws, as the paper’s text describes"),
            *own,
        ]

    def save(self, web: Web) -> None:
        """A program that does not send the standing or the original leaves them as they are."""
        columns = dict(self.cleaned_data)
        standing, original = columns.pop("standing"), columns.pop("original")
        if standing:
            columns["exploratory"] = standing == "exploratory"
        save_changes(web, columns)
        if "original" in self.data:
            storage.store_original(web, original)


class NodeForm(UniqueNameForm):
    name = NameField()
    species = NameField(
        label="Species in the catalogue",
        required=False,
        widget=suggested("species"),
        help_text="If it has another name there. This ties it to a stock of that species.",
    )
    description = NoteField(1, max_length=500)
    non_living = forms.BooleanField(
        label="Non-living",
        required=False,
        help_text="Such as detritus. No score changes, but it is not counted or ranked as a species.",
    )

    def __init__(self, data: QueryDict | None, web: Web, node: Node) -> None:
        stored = stored_values(node, "name", "description") | {"species": node.species.name if node.species else ""}
        stored["non_living"] = bool(node.non_living)
        super().__init__(data, peers=web.nodes, row=node, initial=stored)

    def save(self, node: Node) -> None:
        name = self.cleaned_data["species"]
        species = Species.ensure([name])[name_key(name)] if name else None
        mark = node.non_living
        # A box that was left alone answers no suggestion.
        if self.cleaned_data["non_living"] != bool(mark):
            plain = PlainNode(self.cleaned_data["name"], self.cleaned_data["description"])
            mark = plain.mark_for(self.cleaned_data["non_living"])
        save_changes(node, self.cleaned_data | {"species": species, "non_living": mark})


class LinkForm(forms.Form):
    consumer = NameField(label="Consumer", widget=suggested("nodes"))
    resource = NameField(label="Eats", widget=suggested("nodes"))
    diet = NumberField("diet value", 0, unit="%", required=False, label="Diet share (optional)")

    def __init__(self, data: QueryDict | None, web: Web, **options: Any) -> None:
        super().__init__(data, **options)
        self.web = web

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("diet") == 0:
            self.add_error("diet", "A share of 0 is no link. Leave it blank if you do not know it.")
        if self.errors:
            return data
        consumer, resource = name_key(data["consumer"]), name_key(data["resource"])
        if self.web.links.filter(consumer__key=consumer, resource__key=resource).exists():
            self.add_error("resource", "That link is already here. To change its share, remove it first.")
        ends = {consumer, resource}
        try:
            SPECIES.check(self.web.nodes.exclude(key__in=ends).count() + len(ends))
            LINKS.check(self.web.links.count() + 1)
        except InputError as error:
            self.add_error(None, str(error))
        return data

    def save(self) -> tuple[Link, list[str]]:
        """The link, and the names of any species that were new to the web."""
        ends, added = {}, []
        for end in ("resource", "consumer"):
            name = self.cleaned_data[end]
            ends[end], created = self.web.nodes.get_or_create(key=name_key(name), defaults={"name": name})
            if created:
                added.append(name)
        return self.web.links.create(diet=self.cleaned_data["diet"], **ends), added


class NewStressorForm(forms.Form):
    name = NameField(label="Add a stressor", widget=suggested("stressors"))

    def __init__(self, data: QueryDict | None, web: Web) -> None:
        super().__init__(data)
        self.web = web

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        present = [each.pk for each in Stressor.known([name]).values()]
        try:
            STRESSORS.check(self.web.stressors.exclude(stressor__in=present).count() + 1)
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return name


class GroupForm(UniqueNameForm):
    name = NameField(help_text="Such as Climate, or Fisheries.")
    stressors = forms.MultipleChoiceField(widget=forms.CheckboxSelectMultiple)

    def __init__(self, data: QueryDict | None, assessment: Assessment, group: StressorGroup | None) -> None:
        members: list[str] = []
        stored: dict[str, object] = {}
        if group:
            members = sorted(str(pk) for pk in group.members.values_list("stressor", flat=True))
            stored = {"name": group.name, "stressors": members}
        super().__init__(data, peers=assessment.stressor_groups, row=group, initial=stored)
        offered = Stressor.objects.filter(on_webs__web__assessment=assessment) | Stressor.objects.filter(pk__in=members)
        self.fields["stressors"].choices = offered.distinct().values_list("pk", "name")  # type: ignore[attr-defined]

    def clean_name(self) -> str:
        name = super().clean_name()
        if name_key(name) == name_key(ALL_STRESSORS):
            raise forms.ValidationError("Every result already gives all stressors together. Choose another name.")
        return name

    def save(self, group: StressorGroup) -> None:
        save_changes(group, {"name": self.cleaned_data["name"]})
        group.members.exclude(stressor__in=self.cleaned_data["stressors"]).delete()
        for pk in self.cleaned_data["stressors"]:
            group.members.get_or_create(stressor_id=pk)


class RemovalForm(GuardedForm):
    scope = forms.ChoiceField(label="From", widget=forms.RadioSelect, initial="all")
    reason = NoteField(max_length=MAX_REASON_LENGTH, help_text="Why the measure would end these exposures.")

    def __init__(self, data: QueryDict | None, web: Web, row: Removal) -> None:
        exposed = {node.name: node.title for node in removals.exposed_nodes(web, row.stressor_id)}
        spellings = {name_key(name): name for name in exposed}
        chosen = [spellings.get(it.key, it.name) for it in row.species.order_by("key")] if row.pk else []
        self.row, self.offered = row, exposed | {it: f"{it} (no longer applies)" for it in chosen if it not in exposed}
        has_boxes = len(self.offered) <= MOST_BOXES
        stored = {
            "scope": "all" if row.everywhere else "chosen",
            "species": chosen if has_boxes else "\n".join(chosen),
            "reason": row.reason,
        }
        super().__init__(data, initial=stored if row.pk else None)
        self.fields["reason"].required = True
        self.fields["scope"].choices = [  # type: ignore[attr-defined]
            ("all", f"Every species: {len(exposed):,} now, and any that is exposed later"),
            ("chosen", "Only the species that I choose"),
        ]
        label = f"Species exposed to {row.stressor}"
        if has_boxes:
            self.fields["species"] = forms.MultipleChoiceField(
                label=label, choices=list(self.offered.items()), widget=forms.CheckboxSelectMultiple, required=False
            )
        else:
            self.fields["species"] = NamesField(6, label=label, help_text="A name on each line.")

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("scope") == "chosen" and "species" in data:
            try:
                data["species"] = removals.spelt(data["species"], list(self.offered), self.row.stressor.name)
            except InputError as error:
                self.add_error("species", str(error))
            else:
                if not data["species"]:
                    self.add_error("species", "Choose at least one species, or take it away from every species.")
        return data

    def save(self) -> None:
        data = self.cleaned_data
        removals.store(self.row, data["species"] if data["scope"] == "chosen" else None, data["reason"])
