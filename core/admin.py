"""The Django admin manages users and their roles, and is for administrators only."""

from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import Group
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import changes
from core.models import Grant, User

admin.site.site_header = admin.site.site_title = "Caisson"
admin.site.unregister(Group)  # roles are granted per site instead


class GrantInline(admin.TabularInline):
    model = Grant
    extra = 1


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    inlines = [GrantInline]
    list_display = ["username", "first_name", "last_name", "is_active", "is_superuser"]
    list_filter = ["is_active", "is_superuser", "grants__site", "grants__role"]
    add_form = UserCreationForm
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2"]})]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (_("Access"), {"fields": ["is_active", "is_superuser"]}),
    ]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # a user is made inactive instead, so that their work keeps its author

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        before = changes.snapshot(User.objects.get(pk=obj.pk)) if change else None
        obj.is_staff = obj.is_superuser
        obj.save()
        if before != changes.snapshot(obj):
            changes.line(request.user, obj, before).save()

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        changed = formset.save(commit=False)
        for grant in formset.deleted_objects:
            changes.delete(request.user, grant)
        for grant in changed:
            changes.save(request.user, grant)
