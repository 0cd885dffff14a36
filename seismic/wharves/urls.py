from django.urls import URLPattern

app_name = "wharves"
urlpatterns: list[URLPattern] = []
