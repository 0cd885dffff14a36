"""Installs the demo. A second run adds nothing, and nothing that is not the demo's is touched."""

import os
import secrets
from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.models import Group
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes, parameters
from core.access import OPERATOR, Role
from core.files import kept_secret
from core.models import Change, Grant, Site, User
from core.services import save_site
from demo import (
    budgets,
    events,
    forecast,
    freeway,
    ground,
    instruments,
    keelung,
    orders,
    port,
    register,
    schedule,
    screening,
    wharves,
)
from seismic.earthquakes import FAULTS
from seismic.services import run_annual, run_scenario

ROLES = (Role.INSPECTOR, Role.MANAGER, Role.PLANNER)
USERNAMES = (*(role.value for role in ROLES), "admin")
_SOURCE = "demo"


def install(say: Callable[[str], None]) -> str:
    """Return the password of the demo's users."""
    password = os.environ.get("CAISSON_DEMO_PASSWORD") or kept_secret(
        settings.CAISSON_HOME / "demo-password", secrets.token_urlsafe(9).replace("-", "x")
    )
    added = []
    with transaction.atomic(), parameters.pinned():
        users = _users(password)
        # By the log and not by the sites' codes, which users may have changed since.
        if not Change.objects.filter(source=_SOURCE).exists():
            say(_("Adding the demo's data…"))
            for part in (keelung, port, freeway):
                if Site.objects.filter(code__iexact=part.SITE["code"]).exists():
                    say(_("Site %(code)s exists, and is left as it is.") % part.SITE)
                    continue
                site = save_site(OPERATOR, Site(**part.SITE), source=_SOURCE)
                for role in ROLES:
                    changes.save(OPERATOR, Grant(user=users[role], site=site, role=role))
                part.install(site)
                added.append(site)
            for feature in (register, instruments, schedule, orders, ground, wharves, screening):
                feature.install({site.code: site for site in added})
    if added:
        for fault in ("meishan", "chelungpu"):
            run_scenario(OPERATOR, FAULTS[fault], added)
        run_annual(OPERATOR, added)
        events.install({site.code: site for site in added})
        budgets.install({site.code: site for site in added})
        forecast.install({site.code: site for site in added})
    return password


def _users(password: str) -> dict[str, User]:
    demo_users, _created = Group.objects.get_or_create(name=_SOURCE)
    taken = User.objects.filter(username__in=USERNAMES).exclude(groups=demo_users)
    if taken:
        cause = _("%(users)s is a real user here. Run the demo with another CAISSON_HOME.")
        raise ValidationError(cause % {"users": taken[0].username})
    users = {}
    for name in USERNAMES:
        powers = dict.fromkeys(("is_staff", "is_superuser"), name == "admin")
        user = users[name] = User.objects.get_or_create(username=name, defaults=powers)[0]
        user.groups.add(demo_users)
        if not user.check_password(password):  # setting it again would sign everyone out
            user.set_password(password)
            user.save()
    return users
