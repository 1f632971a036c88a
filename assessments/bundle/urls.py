from django.urls import path

from assessments.bundle import views

urlpatterns = [
    path("assessments/import/", views.receive, name="bundle-import"),
    path("assessments/<int:assessment_id>/bundle.zip", views.export, name="bundle-export"),
]
