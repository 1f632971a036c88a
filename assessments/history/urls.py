from django.urls import include, path

from assessments.history import views

of_assessment = [
    path("", views.history, name="history"),
    path("actions/<uuid:action_id>/", views.action_page, name="history-action"),
    path("<str:model_name>/<int:record_id>/", views.history, name="history-of"),
    path("<str:model_name>/entries/<int:entry_id>/restore/", views.restore, name="history-restore"),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/history/", include(of_assessment)),
]
