from django.urls import include, path

from assessments.history import undo_views, views

of_assessment = [
    path("", views.history, name="history"),
    path("actions/<uuid:action_id>/", views.action_page, name="history-action"),
    path("actions/<uuid:action_id>/undo/", undo_views.undo, name="history-undo"),
    path("undoing/<int:step_id>/", undo_views.undo_step, name="history-undo-step"),
    path("<str:model_name>/<int:record_id>/", views.history, name="history-of"),
    path("<str:model_name>/entries/<int:entry_id>/restore/", views.restore, name="history-restore"),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/history/", include(of_assessment)),
]
