from django.urls import path

from seismic.screening import views

app_name = "screening"
urlpatterns = [path("bridges/<int:pk>/", views.bridge, name="bridge")]
