from django.urls import path

from planning.forecast import views

app_name = "forecast"
urlpatterns = [
    path("", views.forecast, name="forecast"),
    path("fit/", views.fit, name="fit"),
    path("jobs/<int:pk>/", views.job, name="job"),
]
