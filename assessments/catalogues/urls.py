from django.urls import URLPattern, path

from assessments.catalogues import views


def _catalogue(kind: str, folder: str) -> list[URLPattern]:
    return [
        path(f"{folder}/", views.catalogue, {"kind": kind}, name=f"{kind}-list"),
        path(f"{folder}/new/", views.entry, {"kind": kind}, name=f"{kind}-new"),
        path(f"{folder}/<int:entry_id>/edit/", views.entry, {"kind": kind}, name=f"{kind}-edit"),
    ]


urlpatterns = [
    path("species/merge/", views.merge_species, name="species-merge"),
    *_catalogue("species", "species"),
    *_catalogue("stressor", "stressors"),
]
