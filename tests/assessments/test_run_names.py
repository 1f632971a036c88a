from django.urls import reverse

from assessments.bundle.archive import Bundle
from assessments.bundle.exporting import export_bundle
from assessments.bundle.importing import import_bundle
from tests.support.pages import text_of

JSON = {"content_type": "application/json"}


def test_a_name_shows_in_the_list_travels_in_a_bundle_and_can_be_taken_away(scored):
    run = scored.run()
    url = reverse("run-name", args=[run.pk])
    scored.analyst.post(url, {"name": "Spring survey"})
    assert "at most 200" in text_of(scored.analyst.post(url, {"name": "x" * 201}, follow=True))
    assert "Spring survey" in text_of(scored.viewer.get(scored.url("runs")))
    copy = import_bundle(Bundle("b.zip", export_bundle(scored.assessment)), scored.users["owner"])
    assert copy.runs.get().name == "Spring survey"
    scored.analyst.post(url, {"name": ""})
    assert "Spring survey" not in text_of(scored.viewer.get(run.get_absolute_url()))


def test_a_script_names_a_run_as_it_starts_or_later(scored):
    script = scored.script("analyst")
    run = script.post(scored.url("api:start_run"), {"name": "First"}, **JSON).json()
    url = reverse("api:get_run", args=[run["id"]])
    assert run["name"] == "First" and script.patch(url, {"name": "Second"}, **JSON).status_code == 200
    assert script.get(url).json()["name"] == "Second"
