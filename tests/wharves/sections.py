"""The example sections of the docs, as values to vary."""

import tomllib
from pathlib import Path

from core import jobs
from core.models import Job
from seismic.wharves import checking, files
from seismic.wharves.subjects import Subject
from tests.helpers import load

FOLDER = Path(__file__).parents[2] / "docs/sections"
#: Class B on medium ground: PGA 0.081, 0.264 and 0.32 g.
SITE = {"importance": "B", "site_class": 2, "no_liquefaction": True}
SITE |= {"ss_ii": 0.6, "s1_ii": 0.35, "ss_iii": 0.8, "s1_iii": 0.45}


def example(name, **changes):
    """A change to None leaves the key out."""
    values = tomllib.loads((FOLDER / f"{name}.toml").read_text("utf-8")) | changes
    return {key: value for key, value in values.items() if value is not None}


def subject(name, **changes):
    return Subject(checking.checked(example(name, **changes)))


def structure(name, **changes):
    return subject(name, **changes).design


def store(name, asset="W1", units=None, borehole=None, **changes):
    address = {"site": "KEL", "asset": asset, "units": units, "borehole": borehole}
    text = files.write(example(name, **SITE | changes), address)
    return load("sections", text, name="section.toml")


def work():
    """Do what a worker would. Returns how many jobs were waiting."""
    waiting = list(Job.objects.filter(status="queued").order_by("pk"))
    for job in waiting:
        jobs.run(job.pk)
        job.refresh_from_db()
        assert job.status == "done", job.error
    return len(waiting)
