import pytest

from assessments.models import Run, Stressor
from assessments.runs.execution import execute
from assessments.runs.queue import is_out_of_date
from simulations import models
from simulations.domain.fox import Study
from simulations.method import KINDS
from tests.support.pages import csv_rows, submit, text_of

SERIES = "year,season,voles,lemmings\n" + "".join(
    f"{2000 + n},{season},{(1, 6, 9, 2)[n % 4] * size + n / 10},{n}\n"
    for n in range(12)
    for season, size in (("spring", 1), ("fall", 2))
)
POPULATION = {
    "name": "Cod", "species": "Atlantic cod", "growth": "0,5", "harvest": "0.1", "capacity": "1000",
    "stressor-0": "Heat", "growth_loss-0": "0.3", "stressor-4": "Nets", "capacity_loss-4": "0.3", "cost-4": "2",
}  # fmt: skip


def new(team, kind, changes=None, **more):
    return submit(team.analyst, team.url("simulations:new", kind), changes, **more)


def test_a_new_predator_is_the_papers_fox(team):
    assert "own calibration" in text_of(team.analyst.get(team.url("simulations:new", "predator")))
    new(team, "predator")
    assert models.Predator.objects.get().frozen() == Study()


def test_save_and_run_gives_what_the_command_gives(team, command):
    new(
        team,
        "predator",
        years="300",
        replicates="3",
        seed="9",
        sd="0.9",
        constant="0,2; 0.4",
        late="on",
        scaled=None,
        run="",
    )
    run = Run.objects.get()
    execute(run.pk)
    flags = "--years=300 --replicates=3 --seed=9 --sd=0.9 --constant=0.2,0.4 --late --no-scaled"
    assert csv_rows(team.viewer.get(f"/runs/{run.pk}/results.csv").content) == command("fox", *flags.split()).rows
    assert run.seed == 9 and "own calibration" in text_of(team.viewer.get(run.get_absolute_url(), {"section": "pairs"}))


def test_a_population_uses_the_catalogues_and_matches_the_command(team, command):
    new(team, "population", POPULATION)
    row = models.Population.objects.get()
    assert row.species.name == "Atlantic cod" and Stressor.objects.count() == 2
    flags = "--growth=0.5 --harvest=0.1 --capacity=1000 --threat=Heat:0.3,0 --threat=Nets:0,0.3"
    assert (
        csv_rows(team.viewer.get(f"/runs/{team.run('threats', row.pk).pk}/results.csv").content)
        == command("threats", *flags.split()).rows
    )
    submit(team.analyst, row.get_absolute_url(), {"stressor-0": "", "growth_loss-0": "", "capacity_loss-0": ""})
    assert [threat.name for threat in row.frozen().threats] == ["Nets"]


@pytest.mark.parametrize(
    ("kind", "changes", "message"),
    [
        ("predator", {"a1": "1.9"}, "not stationary"),
        ("predator", {"years": "1000000"}, "ECOTRIAGE_MAX_FOX_YEARS"),
        ("plan", {"name": "P", "threshold": "100"}, "below the starting population"),
        ("plan", {"name": "P", "increase_rates": ""}, "at least one phase"),
        ("series", {"name": "S", "observations": "2000 1\n2001 x\n2000 3"}, "Line 2: “x” is not a number"),
        ("series", {"name": "S", "observations": "2000 1\n2001 2"}, "cannot be fitted yet"),
        ("population", POPULATION | {"stressor-4": "heat"}, "name of its own"),
        ("population", POPULATION | {"stressor-4": ""}, "Name this threat"),
        ("population", POPULATION | {"growth_loss-0": "30"}, "out of range"),
    ],
)
def test_what_cannot_be_run_is_not_saved(team, kind, changes, message):
    assert message in text_of(new(team, kind, changes))
    assert not KINDS[kind].model.objects.exists()


def test_every_form_saves_again_unchanged_and_can_be_copied(team):
    for kind, row in team.add_scenarios().items():
        before, entries = row.frozen(), row.history.count()
        assert submit(team.analyst, row.get_absolute_url()).status_code == 302, kind
        row.refresh_from_db()
        assert (row.frozen(), row.history.count()) == (before, entries)
        submit(team.analyst, f"{team.url('simulations:new', kind)}?like={row.pk}")
        copy = KINDS[kind].model.objects.last()
        copy.name = row.name
        assert copy != row and copy.frozen() == before


@pytest.mark.parametrize("line", ["{} {}", "{}\t{}", "{}, {}", "{};{}", "{},{}"])
def test_a_series_can_be_typed_or_pasted(team, line):
    values = dict(enumerate([1.5, 6, 9, 2, 0, 7, 8, 3, 1], start=2000))
    new(
        team,
        "series",
        name="Voles",
        observations="\r\n".join(["Year Index", *(line.format(*pair) for pair in values.items())]),
    )
    assert models.Series.objects.get().observed() == values


def test_an_imported_series_is_chosen_never_guessed_and_can_be_extended(team):
    url = team.preview(SERIES, kind="series")
    assert "holds 4 series" in text_of(submit(team.analyst, url)) and not models.Series.objects.exists()
    submit(team.analyst, url + "?choice=1")
    series = models.Series.objects.get()
    assert (series.name, series.observed()[2001]) == ("scores, voles, fall", 12.1)
    exported = team.viewer.get(team.url("simulations:export", series.pk, "xlsx")).content
    assert "Nothing to import" in text_of(team.analyst.get(team.preview(exported, kind="series", target=series)))
    team.import_files("year,count\n2012,1\n", kind="series", target=series)
    assert team.run("fox-series", series.pk).headline.startswith(
        "2013 is a good year to act: it is most likely in the increase phase"
    )


def test_a_plan_goes_out_of_date_with_its_predator_and_keeps_it_from_removal(team):
    rows = team.add_scenarios()
    run, url = team.run("fox-plan", rows["plan"].pk), rows["predator"].get_absolute_url()
    submit(team.analyst, url, replicates="30")
    assert not is_out_of_date(run)
    submit(team.analyst, url, s0="0.4")
    assert is_out_of_date(run)
    assert "is used by" in text_of(
        team.analyst.post(team.url("simulations:delete", "predator", rows["predator"].pk), follow=True)
    )


def test_an_experiment_is_classified_on_the_page(team):
    page = text_of(team.viewer.get(team.url("simulations:threats"), {"alone": "10; 25%", "together": "80"}))
    assert "are superadditive" in page and "−0.45" in page
