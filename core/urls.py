from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from core.imports import views as imports
from core.views import accounts, activity, files, jobs, parameters, sites, uploads

pages = [
    path("sites/", sites.site_list, name="sites"),
    path("sites/new/", sites.SiteEdit.as_view(), name="site-new"),
    path("sites/<int:pk>/", sites.site_detail, name="site"),
    path("sites/<int:pk>/edit/", sites.SiteEdit.as_view(), name="site-edit"),
    path("files/", files.files, name="files"),
    path("files/load/<slug:kind>/", imports.upload, name="load"),
    path("files/templates/<slug:kind>.<format:file_format>", files.template, name="template"),
    path("files/export/<slug:kind>.<export_format:file_format>", files.export, name="export"),
    path("uploads/<slug:model>/<int:pk>/<rendition:rendition>", uploads.upload, name="upload"),
    path("settings/", parameters.group_list, name="settings"),
    path("settings/<slug:key>/", parameters.GroupEdit.as_view(), name="setting"),
    path("changes/", activity.ChangeList.as_view(), name="changes"),
    path("jobs/", jobs.JobList.as_view(), name="jobs"),
    path("jobs/<int:pk>/cancel/", jobs.cancel, name="job-cancel"),
    path("jobs/<int:pk>/rerun/", jobs.rerun, name="job-rerun"),
    path("jobs/<int:pk>/schedule/", jobs.JobSchedule.as_view(), name="job-schedule"),
    path("jobs/<int:pk>/unschedule/", jobs.unschedule, name="job-unschedule"),
    path("health/", activity.health, name="health"),
    path("accounts/", accounts.account, name="account"),
    path("accounts/tokens/<int:pk>/revoke/", accounts.revoke_token, name="token-revoke"),
]

urlpatterns = [
    path("", include((pages, "core"))),
    path("files/", include("core.imports.urls")),
    path("accounts/login/", auth.LoginView.as_view(), name="login"),
    path("accounts/logout/", login_not_required(auth.LogoutView.as_view()), name="logout"),
    path("accounts/password/", accounts.PasswordChange.as_view(), name="password_change"),
    path("language/", login_not_required(set_language), name="set_language"),
]
