"""Management options over the team's four stocks."""

from assessments.models import Option
from riskscoring.options.storage import stored_changes

KEY = "psa-options"
CLOSURE = """\
option,fishery,stock,attribute,steps,reason,cost
Closure,Trawl,,Areal overlap,2,The bank is closed,30
Closure,Trawl,Skate,Morphology,2,A grid lets them out,
Closure,Line,,Areal overlap,-1,Effort moves,
"""
CHANGES = [
    {"fishery": "Trawl", "attribute": "Areal overlap", "steps": 2, "reason": "The bank is closed"},
    {"fishery": "Trawl", "stock": "Skate", "attribute": "Morphology", "score": 1},
    {"fishery": "Trawl", "stock": "Skate", "attribute": "Schooling", "steps": 1},
]


def post_option(team, name, **fields):
    body = {"method": KEY, "name": name, "changes": CHANGES} | fields
    return team.script("analyst").post(team.url("api:create_option"), body, content_type="application/json")


def add_option(team, name="Closure", **fields):
    """Unless it is given other `changes`, it takes the trawled skate out of high risk."""
    response = post_option(team, name, **fields)
    assert response.status_code == 201, response.content
    return Option.objects.get(pk=response.json()["id"])


def changes_of(option):
    return [f"{each.scope}: {each.action}" for each in stored_changes([option])[option.pk].values()]
