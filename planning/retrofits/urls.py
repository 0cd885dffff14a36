from django.urls import path

from planning.retrofits import views

app_name = "retrofits"
urlpatterns = [
    path("", views.priority_list, name="list"),
    # The same list, as a tab of the earthquake section.
    path("priorities/", views.priority_list, name="priorities"),
    path("programme/", views.programme, name="programme"),
    path("assets/<int:pk>/", views.asset, name="asset"),
    path("cash-flow/", views.own_cash_flow, name="cash-flow"),
]
