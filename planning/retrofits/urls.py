from django.urls import URLPattern

app_name = "retrofits"
urlpatterns: list[URLPattern] = []
