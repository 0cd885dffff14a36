from django.urls import path

from assets.views import attachments, details, edits, lists

# A bridge's implied units have no ids, so they go by their codes.
_PART = "assets/<int:asset>/parts/<slug:code>/"

app_name = "assets"
urlpatterns = [
    path("assets/", lists.AssetList.as_view(), name="assets"),
    path("assets/new/", edits.AssetEdit.as_view(), name="asset-new"),
    path("assets/map/", lists.map_page, name="map"),
    path("assets/map.json", lists.map_data, name="map-data"),
    path("assets/<int:pk>/", details.asset_detail, name="asset"),
    path("assets/<int:pk>/edit/", edits.AssetEdit.as_view(), name="asset-edit"),
    path("assets/<int:pk>/status/", edits.SetStatus.as_view(), name="asset-status"),
    path("assets/<int:pk>/retire/", edits.Retire.as_view(), name="asset-retire"),
    path("assets/<int:pk>/reinstate/", edits.Reinstate.as_view(), name="asset-reinstate"),
    path("assets/<int:pk>/attach/", attachments.AttachToAsset.as_view(), name="asset-attach"),
    path("assets/<int:pk>/map.json", lists.asset_map_data, name="asset-map-data"),
    path("assets/<int:asset>/units/new/", edits.NewUnit.as_view(), name="unit-new"),
    path(_PART, details.unit_detail, name="part"),
    path(f"{_PART}edit/", edits.UnitEdit.as_view(), name="part-edit"),
    path(f"{_PART}add/", edits.ComponentEdit.as_view(), name="part-component-new"),
    path(f"{_PART}attach/", attachments.AttachToUnit.as_view(), name="part-attach"),
    path("assets/units/", lists.UnitList.as_view(), name="units"),
    path("assets/units/<int:pk>/", details.unit_detail, name="unit"),
    path("assets/units/<int:pk>/edit/", edits.UnitEdit.as_view(), name="unit-edit"),
    path("assets/units/<int:unit>/add/", edits.ComponentEdit.as_view(), name="component-new"),
    path("assets/units/<int:pk>/attach/", attachments.AttachToUnit.as_view(), name="unit-attach"),
    path("assets/components/", lists.ComponentList.as_view(), name="components"),
    path("assets/components/<int:pk>/", details.component_detail, name="component"),
    path("assets/components/<int:pk>/edit/", edits.ComponentEdit.as_view(), name="component-edit"),
    path("assets/attachments/", attachments.AttachmentList.as_view(), name="attachments"),
    path("assets/attachments/<int:pk>/remove/", attachments.remove, name="attachment-remove"),
]
