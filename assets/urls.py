from django.urls import path

from assets import views

app_name = "assets"
urlpatterns = [
    path("assets/", views.AssetList.as_view(), name="assets"),
    path("assets/new/", views.AssetEdit.as_view(), name="asset-new"),
    path("assets/map/", views.map_page, name="map"),
    path("assets/map.json", views.map_data, name="map-data"),
    path("assets/<int:pk>/", views.asset_detail, name="asset"),
    path("assets/<int:pk>/edit/", views.AssetEdit.as_view(), name="asset-edit"),
    path("assets/<int:pk>/map.json", views.asset_map_data, name="asset-map-data"),
    path("assets/<int:asset>/units/new/", views.UnitEdit.as_view(), name="unit-new"),
    path("assets/units/", views.UnitList.as_view(), name="units"),
    path("assets/units/<int:pk>/", views.unit_detail, name="unit"),
    path("assets/units/<int:pk>/edit/", views.UnitEdit.as_view(), name="unit-edit"),
    path("assets/units/<int:unit>/add/", views.ComponentEdit.as_view(), name="component-new"),
    path("assets/components/", views.ComponentList.as_view(), name="components"),
    path("assets/components/<int:pk>/", views.component_detail, name="component"),
    path("assets/components/<int:pk>/edit/", views.ComponentEdit.as_view(), name="component-edit"),
]
