from collections import Counter
from io import BytesIO

import numpy as np
import pytest
from django.contrib.auth import authenticate
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation

from assets.models import Asset
from core.models import Change, Site, User
from demo import keelung, port, services
from planning.budgets import snapshot
from planning.budgets.models import Plan
from seismic.models import Assessment
from tests.helpers import export_file, exported, load

pytestmark = pytest.mark.django_db
KINDS = ("assets", "units", "findings")


def install():
    return services.install(say=lambda message: None)


def test_the_demo():
    password = install()
    assert all(authenticate(username=name, password=password) for name in services.USERNAMES)

    # The deck areas of the Freeway Bureau's study, by the class that the assessment gave.
    run = np.load(BytesIO(Assessment.objects.filter(job__kind="scenario")[0].columns))
    area = run["length_m"] * run["width_m"]
    published = [137_895, 652_170, 539_139, 204_913, 523_388, 207_414, 1_134_221, 325_096]
    by_type = [area[run["bridge_class"] == f"{n}C"].sum() for n in range(1, 9)]
    assert run["assessed"][run["kind"] == "bridge"].sum() == 894
    assert by_type == pytest.approx(published, rel=1e-4)

    assets = exported("assets")
    real = [row for row in assets if row["synthetic"] == "no"]
    assert {row["site"] for row in real} == {"KEL"}
    assert all(row["position_approximate"] == "yes" for row in real if row["lon"])
    assert "Institute of Transportation" in Site.objects.get(code="KEL").credit
    emergencies = exported("repairs", urgency="emergency", site="KEL")
    assert Counter(row["asset"] == "W14" for row in emergencies) == {True: 25, False: 9}

    funded = snapshot.candidates(Plan.objects.get(status="approved"))
    valued = {
        r["asset"] for r in funded if r["work"] == "repair" and r["year"] and r["benefit"] > 0
    }
    assert valued == {"P2", "NBW"}

    logged = Change.objects.count()
    assert (install(), Change.objects.count(), exported("assets")) == (password, logged, assets)


def test_the_demo_never_takes_over_a_real_user():
    User.objects.create_superuser("admin", password="the real one")
    with pytest.raises(ValidationError, match="admin is a real user"):
        install()
    assert authenticate(username="admin", password="the real one")
    assert not Site.objects.exists()


def test_the_demo_leaves_a_real_site_of_the_same_code_alone(wharf):
    install()
    assert list(Asset.objects.filter(site__code="KEL")) == [wharf]
    assert not wharf.site.grants.exists()


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("language", [None, "en", "zh-hant"])
def test_an_export_loads_back_unchanged_here_and_into_an_empty_register(file_format, language):
    def load_all():
        for kind in KINDS:
            report = load(kind, files[kind], approve=True)
            assert not any("not used" in message.cause for message in report.warnings)

    def state():
        kept = [exported(kind) for kind in (*KINDS, "conditions", "repairs")]
        return [sorted(map(str, rows)) for rows in kept]

    with transaction.atomic():
        User.objects.create_superuser("inspector")
        for part in (keelung, port):
            part.install(Site.objects.create(**part.SITE))
        load("assets", "site,code,kind,spans,retrofitted,ground\nKEL,B1,bridge,2,no,basin")
        with translation.override(language):
            files = {k: export_file(k, file_format, in_words=bool(language)) for k in KINDS}
        load_all()  # approves the one that was waiting
        before, logged = state(), Change.objects.count()
        load_all()
        assert (state(), Change.objects.count()) == (before, logged)
        transaction.set_rollback(True)
    load_all()
    assert state() == before
