from django.urls import path

from inspections.field.views import app, labels, office

app_name = "field"
urlpatterns = [
    # All under /field/ is the service worker's, so the office's pages are not.
    path("field/", app.app, name="app"),
    path("field/worker.js", app.worker, name="worker"),
    path("field/app.webmanifest", app.manifest, name="manifest"),
    path("assets/<int:asset>/labels/", labels.labels, name="labels"),
    path("arrivals/", office.ArrivalList.as_view(), name="arrivals"),
    path("arrivals/load/", office.LoadParcel.as_view(), name="parcel"),
    path("arrivals/<int:pk>/", office.Settle.as_view(), name="arrival"),
    path("arrivals/<int:pk>/set-aside/", office.SetAside.as_view(), name="arrival-set-aside"),
]
