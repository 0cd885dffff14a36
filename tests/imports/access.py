from django.core.files.uploadedfile import SimpleUploadedFile

from core import jobs
from core.access import Action
from core.imports import services
from core.imports.models import ColumnMapping
from core.models import Site
from tests.helpers import RECORDERS, SECRET

SENDER = {"inspector"}
RESTRICTED = {
    "POST api:import-list": RECORDERS,
    "GET imports:import imports:bad-rows imports:map": SENDER,
    "GET api:import-detail api:import-bad-rows api:import-map": SENDER,
    "POST imports:import imports:mapping-forget api:import-check api:import-load": SENDER,
    "DELETE api:mapping-detail": SENDER,
}
READ_BY_ALL = "core:template api:template imports:job api:import-list api:mapping-list"


def records(ids, inspector):
    content = f"site,asset,component,grade,{SECRET}\nKEL,W1,{SECRET},{SECRET},{SECRET}"
    options = {"date": "2020-02-02", "inspection": "routine", "mapping": {SECRET: "notes"}}
    file = SimpleUploadedFile("hush.csv", content.encode())
    sent = services.receive(inspector, "findings", file, options, keep_mapping=True)
    inputs = {"kind": "findings", "dry_run": True}
    job = jobs.create(inspector, services.job_kind(Action.RECORD), inputs, Site.objects.all())
    return {
        "uuid": sent.uuid,
        "mapping": ColumnMapping.objects.get().pk,
        "imports:job": {"pk": job.pk},
    }


def bodies(ids):
    return {"api:import-list": {"kind": "findings", "file": SimpleUploadedFile("a.csv", b"a")}}
