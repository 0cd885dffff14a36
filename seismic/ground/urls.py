from django.urls import path

from seismic.ground import views

app_name = "ground"
urlpatterns = [
    path("", views.BoreholeList.as_view(), name="boreholes"),
    path("boreholes/new/", views.BoreholeEdit.as_view(), name="borehole-new"),
    path("boreholes/<int:pk>/", views.borehole_detail, name="borehole"),
    path("boreholes/<int:pk>/edit/", views.BoreholeEdit.as_view(), name="borehole-edit"),
    path("boreholes/<int:pk>/delete/", views.delete_borehole, name="borehole-delete"),
    path("bridges/<int:pk>/adopt/", views.adopt, name="adopt"),
    path("records/", views.RecordList.as_view(), name="records"),
    path("records/<int:pk>/", views.record_detail, name="record"),
    path("records/<int:pk>/edit/", views.RecordEdit.as_view(), name="record-edit"),
    path("records/<int:pk>/delete/", views.delete_record, name="record-delete"),
]
