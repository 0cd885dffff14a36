"""The Django admin manages users and their roles, and is for administrators only."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import unquote
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from django.contrib.auth.models import Group
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import changes, passwords
from core.access import Role
from core.models import Grant, Site, User

admin.site.site_header = admin.site.site_title = "Caisson"
admin.site.enable_nav_sidebar = False  # it would list only the users, and crowd their roles
admin.site.unregister(Group)  # roles are granted per site instead


class GrantInline(admin.TabularInline):
    model = Grant
    extra = 1


class UserForm(UserChangeForm):
    class Meta:
        labels = {"is_superuser": _("Administrator")}
        help_texts = {
            "is_active": _("Untick this for someone who leaves. Their tokens stop working too."),
            "is_superuser": _("Can do everything at every site, and manages users and backups."),
        }

    def clean(self) -> dict[str, Any] | None:
        stays = self.cleaned_data.get("is_active") and self.cleaned_data.get("is_superuser")
        administrators = User.objects.filter(is_active=True, is_superuser=True)
        if not stays and list(administrators) == [self.instance]:
            raise ValidationError(_("This is the only administrator. Make another one first."))
        return super().clean()


class NewPasswordForm(AdminPasswordChangeForm):
    """With no way to turn the password off: Caisson has no other way to sign in."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.pop("usable_password", None)
        for field in self.fields.values():
            field.required = True


class AdministratorFilter(admin.BooleanFieldListFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.title = _("Administrator")


class GrantFilter(admin.SimpleListFilter):
    """The site and the role that are chosen must be those of one grant."""

    LOOKUPS = {"grants__site__id__exact": "site", "grants__role__exact": "role"}

    def expected_parameters(self) -> list[str | None]:
        """Both, so that each counts its choices with the other's filter lifted, and applies it."""
        return [*self.LOOKUPS]

    def queryset(self, request: HttpRequest, users: QuerySet[User]) -> QuerySet[User]:
        chosen: dict[Any, Any] = request.GET.dict() | self.used_parameters
        wanted = {field: chosen[name] for name, field in self.LOOKUPS.items() if chosen.get(name)}
        try:
            grants = Grant.objects.filter(**wanted)
        except ValueError as error:
            raise IncorrectLookupParameters(error) from error
        return users.filter(pk__in=grants.values("user")) if wanted else users


class SiteFilter(GrantFilter):
    title, parameter_name = _("site"), "grants__site__id__exact"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        return [(site.pk, str(site)) for site in Site.objects.all()]


class RoleFilter(GrantFilter):
    title, parameter_name = _("role"), "grants__role__exact"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        return list(Role.choices)


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    inlines = [GrantInline]
    list_display = ["username", "first_name", "last_name", "roles", "is_active", "last_login"]
    list_filter = [
        "is_active",
        ("is_superuser", AdministratorFilter),
        SiteFilter,
        RoleFilter,
    ]
    form = UserForm
    change_password_form = NewPasswordForm
    change_user_password_template = "core/set_password.html"
    add_form = UserCreationForm
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2"]})]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (_("Access"), {"fields": ["is_active", "is_superuser"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("grants__site")

    def lookup_allowed(self, lookup: str, value: Any, request: Any = None) -> bool:
        return lookup in GrantFilter.LOOKUPS or super().lookup_allowed(lookup, value, request)

    @admin.display(description=_("roles"))
    def roles(self, user: User) -> str:
        held = sorted(f"{each.site.code} {each.get_role_display()}" for each in user.grants.all())
        return " · ".join([str(_("Administrator")), *held] if user.is_superuser else held)

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> Any:
        user = self.get_object(request, unquote(id))
        with passwords.watched(request.user, User.objects.filter(pk=user.pk if user else 0)):
            return super().user_change_password(request, id, form_url)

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
