from django.urls import path

from calculations.planning import views

urlpatterns = [
    path("sifs/<int:pk>/intervals/", views.intervals_page, name="sif-intervals"),
    path("plants/<int:plant>/test-plans/new/", views.NewPlan.as_view(), name="plan-new"),
    path("plants/test-plans/<int:pk>/", views.PlanPage.as_view(), name="plan"),
    path("plants/test-plans/<int:pk>/apply/", views.apply, name="plan-apply"),
]
