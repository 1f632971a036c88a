from django.urls import include, path

from assessments.runs import views

of_assessment = [
    path("", views.run_list, name="runs"),
    path("start/<slug:method_key>/", views.start, name="run-start"),
]
of_run = [
    path("progress/", views.progress, name="run-progress"),
    path("freshness/", views.freshness, name="run-freshness"),
    path("cancel/", views.cancel, name="run-cancel"),
    path("name/", views.name, name="run-name"),
    path("retry/", views.retry, name="run-retry"),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/runs/", include(of_assessment)),
    path("runs/<int:run_id>/", include(of_run)),
]
