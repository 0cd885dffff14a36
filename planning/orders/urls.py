from django.urls import path

from planning.orders import views

app_name = "orders"
urlpatterns = [
    path("", views.OrderList.as_view(), name="orders"),
    path("from-defects/", views.order_ticked, name="from-defects"),
    path("new/<int:asset>/", views.OrderNew.as_view(), name="workorder-new"),
    path("<int:pk>/", views.order_detail, name="workorder"),
    path("<int:pk>/edit/", views.OrderEdit.as_view(), name="workorder-edit"),
    path("<int:pk>/start/", views.Start.as_view(), name="workorder-start"),
    path("<int:pk>/complete/", views.Complete.as_view(), name="workorder-complete"),
    path("<int:pk>/reopen/", views.Reopen.as_view(), name="workorder-reopen"),
    path("<int:pk>/cancel/", views.Cancel.as_view(), name="workorder-cancel"),
    path("<int:pk>/lines/", views.LineAdd.as_view(), name="workorder-add-line"),
    path("<int:pk>/photos/", views.PhotoAdd.as_view(), name="workorder-add-photos"),
    path("lines/<int:pk>/", views.LineEdit.as_view(), name="orderline-edit"),
    path("lines/<int:pk>/remove/", views.remove_line, name="orderline-remove"),
    path("photos/<int:pk>/remove/", views.remove_photo, name="orderphoto-remove"),
]
