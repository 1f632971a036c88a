from django.urls import include, path

from assessments.review import views

of_reassessment = [
    path("submit/", views.review, {"step": "submit"}, name="reassessment-submit"),
    path("approve/", views.review, {"step": "approve"}, name="reassessment-approve"),
    path("return/", views.review, {"step": "return"}, name="reassessment-return"),
]
urlpatterns = [
    path("reassessments/<int:reassessment_id>/", include(of_reassessment)),
    path("assessments/<int:assessment_id>/reassessments/unreviewed/", views.unreviewed_list, name="unreviewed"),
]
