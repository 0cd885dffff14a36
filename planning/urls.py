from django.urls import path

from planning import views

app_name = "planning"
urlpatterns = [
    path("", views.RepairList.as_view(), name="repairs"),
    path("prices/", views.price_book, name="prices"),
    path("prices/<int:pk>/edit/", views.BookEdit.as_view(), name="site-prices"),
]
