from django.urls import include, path

from assessments.results.views import comparing, figures, profiles, reports, run

of_assessment = [
    path("species/", profiles.ranking, name="profiles"),
    path("species.<sheet:extension>", profiles.ranking, name="profiles-sheet"),
    path("species/first/", profiles.first_species, name="first-species"),
    path("species/profile/", profiles.profile, name="profile"),
    path("species/links/<int:link_id>/remove/", profiles.unlink, name="species-unlink"),
]
of_run = [
    path("", run.run_page, name="run"),
    path("report.pdf", run.pdf, name="run-pdf"),
    path("report.docx", reports.report, {"extension": "docx"}, name="run-docx"),
    path("results.<sheet:extension>", run.sheet, name="run-sheet"),
    path("tables/<slug:key>/", run.table, name="run-table"),
    path("tables/<slug:key>.<sheet:extension>", run.sheet, name="run-table-sheet"),
    path("figures/<slug:key>/", figures.run_figure, name="run-figure"),
    path("figures/<slug:key>.<figure:extension>", figures.run_figure, name="run-figure-file"),
    path("subjects/<int:position>/figures/<slug:key>/", figures.subject_figure, name="subject-figure"),
    path(
        "subjects/<int:position>/figures/<slug:key>.<figure:extension>",
        figures.subject_figure,
        name="subject-figure-file",
    ),
    path("compare/<int:other_id>/moves/", figures.moves_between, name="compare-figure"),
    path("compare/<int:other_id>/moves.<figure:extension>", figures.moves_between, name="compare-figure-file"),
    path("subjects/<int:position>/", run.subject, name="subject"),
    path("subjects/<int:position>/timeline/", comparing.timeline, name="timeline"),
    path("compare/", comparing.compare, name="compare"),
    path("compare.<sheet:extension>", comparing.compare, name="compare-sheet"),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/", include(of_assessment)),
    path("runs/<int:run_id>/", include(of_run)),
]
