from django.urls import include, path

urlpatterns = [
    path("", include("assessments.home.urls")),
    path("", include("assessments.bundle.urls")),
    path("", include("assessments.publishing.urls")),
    path("", include("assessments.review.urls")),
    path("", include("assessments.schedules.urls")),
    path("", include("assessments.reassessments.urls")),
    path("", include("assessments.imports.urls")),
    path("", include("assessments.results.urls")),
    path("", include("assessments.options.urls")),
    path("", include("assessments.accounts.urls")),
    path("", include("assessments.catalogues.urls")),
    path("", include("assessments.history.urls")),
    path("", include("assessments.sources.urls")),
    path("", include("assessments.reports.urls")),
    path("", include("assessments.runs.urls")),
]
