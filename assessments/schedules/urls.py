from django.urls import include, path

from assessments.schedules import views

of_assessment = [
    path("new/", views.schedule_form, name="schedule-new"),
    path("dates/", views.dates, name="schedule-dates"),
    path("<int:schedule_id>/", views.schedule_form, name="schedule"),
    path("<int:schedule_id>/change/", views.change, name="schedule-change"),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/reassessments/schedules/", include(of_assessment)),
]
