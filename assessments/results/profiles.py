"""Each species' findings from every method, side by side. There is no combined score."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.urls import reverse

from assessments.kit.analysis import Column, Level, Table, Value
from assessments.kit.names import name_key
from assessments.kit.phrasing import are, counted
from assessments.models import Assessment, Run, RunFinding, SpeciesAlias, SpeciesLink
from assessments.registry import methods
from assessments.runs.standings import standings_of_record


class Found(NamedTuple):
    """A finding with its run. `link_id` is set where it stands here by a link, and not by its own species."""

    run: Run
    position: int
    subject: str
    name: str
    species: str
    category: str
    level: Level
    rank: int | None
    summary: str
    concern: bool
    link_id: int | None = None

    @property
    def url(self) -> str:
        return reverse("subject", args=[self.run.pk, self.position])


@dataclass
class Profile:
    key: str
    name: str
    findings: list[Found] = field(default_factory=list)

    @property
    def title(self) -> str:
        """An indirect method may know a species by a code, which its findings spell out."""
        indirect = self.findings_by("indirect")
        fuller_names = {each.name for each in indirect if self.name in each.name}
        if len(fuller_names) == 1 and self.findings == indirect:
            return fuller_names.pop()
        return self.name

    def findings_by(self, role: str) -> list[Found]:
        return [each for each in self.findings if each.run.analysis.role == role]

    @property
    def at_high_risk(self) -> bool:
        return any(each.concern for each in self.findings_by("direct"))

    @property
    def is_scored(self) -> bool:
        """Whether a direct method gave it a category."""
        return any(each.level != "none" for each in self.findings_by("direct"))

    @property
    def hidden_risk(self) -> bool:
        cleared = self.is_scored and not self.at_high_risk
        return cleared and any(each.concern for each in self.findings_by("indirect"))

    def _best_rank(self, role: str) -> float:
        return min((each.rank for each in self.findings_by(role) if each.rank), default=float("inf"))

    @property
    def order(self) -> tuple[float, float, float, str]:
        return self._best_rank("direct"), self._best_rank("indirect"), self._best_rank(""), self.key

    def under(self, heading: str) -> list[Found]:
        own = (each for each in self.findings if each.run.analysis.short_title == heading)
        return sorted(own, key=lambda each: (not each.concern, each.rank or 0))


def telling_first(runs: Iterable[Run]) -> list[Run]:
    """An indirect run that ranks nobody goes last, such as that of a web which is there only to serve a map."""
    return sorted(
        runs, key=lambda run: run.analysis.role == "indirect" and not run.findings.exclude(rank=None).exists()
    )


def latest_runs(assessment: Assessment) -> list[Run]:
    return telling_first(each.result for each in standings_of_record(assessment) if each.result)


def headings(runs: Iterable[Run]) -> dict[str, str]:
    """Each with its meaning."""
    return {run.analysis.short_title: run.analysis.short_meaning for run in runs if run.analysis.short_title}


def _concern_meaning(role: str) -> str:
    return " or ".join(method.analysis.concern_meaning for method in methods.values() if method.analysis.role == role)


def hidden_risk_meaning() -> str:
    return f"not {_concern_meaning('direct')}, yet {_concern_meaning('indirect')}."


def rank_meaning() -> str:
    notes = [method.analysis.rank_note for method in methods.values() if method.analysis.rank_note]
    return " ".join(["by the first method that assessed it, where 1 is most at risk.", *notes])


def can_hide_risk(runs: Iterable[Run]) -> bool:
    return {"direct", "indirect"} <= {run.analysis.role for run in runs}


def profiles(assessment: Assessment, runs: Sequence[Run]) -> list[Profile]:
    """Ranked by the direct method, then by the indirect one, and then by any other."""
    renamed = dict(SpeciesAlias.holding_in(assessment.pk).values_list("key", "species__name"))
    links = defaultdict(list)
    for link in assessment.species_links.select_related("species"):
        links[link.method_key, link.target, link.subject].append((link.species.name, link.pk))
    by_id = {run.pk: run for run in runs}
    found: dict[str, Profile] = {}
    columns = [name for name in Found._fields if name not in ("run", "link_id")]
    for run_id, *values in RunFinding.objects.filter(run__in=by_id).values_list("run_id", *columns):
        each = Found(by_id[run_id], *values)
        own_name = renamed.get(name_key(each.species), each.species)
        own_key = name_key(own_name)
        if own_key:
            found.setdefault(own_key, Profile(own_key, own_name)).findings.append(each)
        for name, link_id in links.get((each.run.method_key, each.run.target, each.subject), ()):
            key = name_key(name)
            if key and key != own_key:
                found.setdefault(key, Profile(key, name)).findings.append(each._replace(link_id=link_id))
    return sorted(found.values(), key=lambda profile: profile.order)


def what_is_counted(ranked: Sequence[Profile]) -> str:
    """How the species of these pages stand to the subjects, such as stocks, that a direct method's own pages count."""
    direct = {(it.run.pk, it.position): it for profile in ranked for it in profile.findings_by("direct")}
    scored = [each for each in direct.values() if each.level != "none"]
    if not scored:
        return ""
    analysis, species = scored[0].run.analysis, [profile for profile in ranked if profile.is_scored]
    subjects = counted(len(scored), analysis.subject_noun or "finding")
    high, high_species = sum(each.concern for each in scored), sum(each.at_high_risk for each in species)
    sentence = (
        f"{analysis.short_title} scored {subjects} of {counted(len(species), 'species', 'species')}; "
        f"{high:,} of them, of {counted(high_species, 'species', 'species')}, {are(high)} high risk."
    )
    if others := len(ranked) - len(species):
        sentence += f" It gave no category to {counted(others, 'other species or group', 'other species or groups')}."
    return sentence


def idle_links(assessment: Assessment, ranked: Iterable[Profile]) -> list[SpeciesLink]:
    """Those whose group is in none of these results, as when it was removed."""
    shown = {
        (profile.key, it.run.method_key, it.run.target, it.subject) for profile in ranked for it in profile.findings
    }
    links = assessment.species_links.select_related("species")
    return [link for link in links if (link.species.key, link.method_key, link.target, link.subject) not in shown]


def first_to_look_at(ranked: Sequence[Profile], count: int) -> list[Profile]:
    """The top of the ranking, with up to half of the places kept for hidden risks."""
    hidden = [each for each in ranked if each.hidden_risk][: count // 2]
    others = [each for each in ranked[:count] if each not in hidden]
    return others[: count - len(hidden)] + hidden


def possible_duplicates(ranked: Iterable[Profile]) -> list[tuple[str, str]]:
    """Species that differ only by a last word, as “Common thresher” and “Common thresher shark” do."""
    names = {tuple(re.findall(r"\w+", each.key)): each.name for each in ranked if each.findings_by("direct")}
    pairs = []
    for words, name in names.items():
        all_but_last = words[:-1]
        if len(all_but_last) >= 2 and all_but_last in names:
            pairs.append((name, names[all_but_last]))
    return sorted(pairs)


def species_table(ranked: Sequence[Profile], runs: Sequence[Run], key: str, title: str) -> Table:
    """Where a species has several findings under one method, the one of most concern stands for them."""
    titles, flagged = headings(runs), can_hide_risk(runs)
    rows = []
    levels: dict[str, Level] = {}
    for profile in ranked:
        categories, shown = [], []
        for heading in titles:
            findings = profile.under(heading)
            categories.append(findings[0].category if findings else "")
            shown += findings[:1]
        levels |= {each.category: each.level for each in shown}
        ranking: list[Value] = [None, None]
        if shown:
            ranking = [shown[0].rank, shown[0].summary.partition(";")[0]]
        rows.append([profile.title, *ranking, *categories, "hidden risk" if profile.hidden_risk else ""])
    columns = [
        Column("species", "Species", "name"),
        Column("rank", "Rank", "number", 0, rank_meaning()),
        Column("basis", "Ranked by"),
        *(Column(name_key(each).replace(" ", "_"), each, "category", meaning=titles[each]) for each in titles),
        Column("flag", "Flag" if flagged else "", meaning=f"hidden risk is {hidden_risk_meaning()}"),
    ]
    return Table(key=key, title=title, columns=columns, rows=rows, levels=list(levels.items()))
