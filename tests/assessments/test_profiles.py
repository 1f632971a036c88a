import pytest
from django.urls import reverse

from assessments.bundle.archive import Bundle
from assessments.bundle.exporting import export_bundle
from assessments.bundle.importing import import_bundle
from assessments.models import Assessment, Species, SpeciesAlias
from assessments.results import profiles
from tests.support.pages import csv_rows, submit, text_of


def ranked(team):
    return {each.name: each for each in profiles.profiles(team.assessment, profiles.latest_runs(team.assessment))}


@pytest.fixture
def web_run(scored):
    scored.run()
    return scored.run("foodweb", scored.add_web().pk)


def test_hidden_risk_is_concern_in_the_web_without_high_risk_by_psa(scored, web_run):
    by_loss = sorted(web_run.findings.all(), key=lambda each: each.value)
    assert [each.name for each in by_loss[:2]] == [each.name for each in by_loss if each.concern]
    worst = {each.name for each in by_loss[:2]}
    assert {name for name, each in ranked(scored).items() if each.hidden_risk} == worst & {"Herring", "Ling"} != set()
    assert list(ranked(scored))[:3] == ["Skate", "Ling", "Herring"]
    assert "Hidden risk" in text_of(scored.viewer.get(scored.url("first-species")))
    rows = csv_rows(scored.viewer.get(scored.url("profiles-sheet", "csv")).content)
    assert list(rows[0]) == ["species", "rank", "basis", "rpsa", "food_web", "flag"]


def test_a_stock_can_be_linked_to_a_group_of_another_name(scored, web_run):
    scored.import_files("stock,Maximum age,Schooling\nSprat,3,1\n")
    scored.run()
    url, group = scored.url("profile") + "?name=sprat", web_run.findings.get(rank=1)
    assert "Not assessed" in text_of(scored.viewer.get(url)) and not ranked(scored)["Sprat"].hidden_risk
    scored.analyst.post(url, {"group": group.pk})
    scored.run("foodweb", web_run.target)
    assert group.summary in text_of(scored.viewer.get(url)) and ranked(scored)["Sprat"].hidden_risk
    scored.analyst.post(scored.url("species-unlink", scored.assessment.species_links.get().pk))
    assert not ranked(scored)["Sprat"].hidden_risk


def test_merged_species_share_a_profile_now_and_in_later_imports(scored, web_run):
    submit(scored.analyst, reverse("species-merge"), duplicate="ling", kept="Herring")
    assert not Species.objects.filter(name="Ling").exists() and "Ling" not in ranked(scored)
    assert len(ranked(scored)["Herring"].findings) == 4
    scored.import_files("fishery,stock,Maximum age,Schooling\nPots,Ling,3,1\n")
    assert {stock.species.name for stock in scored.assessment.stocks.filter(name="Ling")} == {"Herring"}
    assert "Merged Ling into Herring" in text_of(scored.viewer.get(scored.url("history")))


def test_merging_cannot_reach_into_someone_elses_assessment(scored):
    assert scored.viewer.get(reverse("species-merge")).status_code == 403
    Assessment.begin(scored.users["viewer"], name="Own")
    refusal = submit(scored.viewer, reverse("species-merge"), duplicate="Ling", kept="Herring")
    assert "an administrator must merge it" in text_of(refusal) and Species.objects.filter(name="Ling").exists()
    scored.add_web()
    submit(scored.viewer, reverse("species-new"), name="Seal")
    by_name_alone = submit(scored.viewer, reverse("species-merge"), duplicate="Seal", kept="Herring")
    assert "an administrator must merge it" in text_of(by_name_alone)


def test_a_link_follows_its_groups_renaming_and_is_pointed_out_when_the_group_goes(scored, web_run):
    node = scored.assessment.webs.get().nodes.get(name="Seal")
    scored.analyst.post(scored.url("profile") + "?name=Ling", {"group": web_run.findings.get(name="Seal").pk})
    submit(scored.analyst, node.get_absolute_url(), name="Seals", consumer=None)
    scored.run("foodweb", web_run.target)
    assert "Seals" in [each.name for each in ranked(scored)["Ling"].findings]
    node.delete()
    warning = "Ling is linked to “seals”, which is not in these results."
    assert warning in text_of(scored.viewer.get(scored.reassess().get_absolute_url()))
    assert warning in text_of(scored.viewer.get(scored.url("profiles")))


def test_what_a_merge_joined_stays_joined_in_a_bundle(scored, web_run):
    [name] = [name for name, each in ranked(scored).items() if each.hidden_risk]
    submit(scored.analyst, reverse("species-new"), name="Kept")
    submit(scored.analyst, reverse("species-merge"), duplicate=name, kept="Kept")
    scored.reassess()
    bundle = Bundle("bundle.zip", export_bundle(scored.assessment))
    SpeciesAlias.objects.all().delete()  # as on another installation
    scored.assessment = import_bundle(bundle, scored.users["owner"])
    assert [name for name, each in ranked(scored).items() if each.hidden_risk] == ["Kept"]


def test_a_species_that_may_be_counted_twice_is_pointed_out(team):
    team.import_files("stock,r,Schooling\nCommon thresher,1,3\nCommon Thresher Shark,2,2\nCod,1,1\nCod icefish,1,1\n")
    team.run()
    assert team.analyst.get(team.url("profiles")).context["duplicates"] == [
        ("Common Thresher Shark", "Common thresher")
    ]
