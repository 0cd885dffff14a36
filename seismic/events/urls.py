from django.urls import path

from seismic.events import views

app_name = "events"
urlpatterns = [
    path("", views.EventList.as_view(), name="events"),
    path("<int:pk>/", views.event, name="event"),
    path("<int:pk>/map.json", views.map_data, name="event-map"),
    path("<int:pk>/assess/", views.assess, {"assign": False}, name="event-assess"),
    path("<int:pk>/assign/", views.assess, {"assign": True}, name="event-assign"),
    path("jobs/<int:pk>/", views.job, name="job"),
    path("sites/<int:pk>/threshold/", views.ThresholdEdit.as_view(), name="site-threshold"),
]
