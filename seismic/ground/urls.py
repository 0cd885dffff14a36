from django.urls import URLPattern

app_name = "ground"
urlpatterns: list[URLPattern] = []
