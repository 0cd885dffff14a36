from django.urls import path

from core.security import views

app_name = "security"
urlpatterns = [
    path("", views.overview, name="overview"),
    path("unlock/", views.unlock, name="unlock"),
    path("tokens/<int:pk>/revoke/", views.revoke_token, name="token-revoke"),
]
