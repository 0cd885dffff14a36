"""Compiles the message catalogues with Babel, so that no gettext tools are needed."""

from io import BytesIO
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
APPS = (
    *("core", "core.security", "core.imports", "assets", "ratings", "inspections"),
    "core.operations",
    *("inspections.schedule", "inspections.alerts", "inspections.instruments"),
    *("inspections.reports", "inspections.field"),
    *("seismic", "seismic.screening", "seismic.ground", "seismic.wharves", "seismic.sizing"),
    *("seismic.events", "planning", "planning.orders", "planning.retrofits", "planning.budgets"),
    *("planning.forecast", "dashboard", "demo"),
)


def folder_of(app: str) -> Path:
    return ROOT.joinpath(*app.split("."))


def catalog_path(app: str) -> Path:
    return folder_of(app) / "locale" / "zh_Hant" / "LC_MESSAGES" / "django.po"


def compile_stale() -> None:
    """Compile what changed. A wheel holds no sources, so there this does nothing."""
    for source in filter(Path.exists, map(catalog_path, APPS)):
        target = source.with_suffix(".mo")
        if target.exists() and target.stat().st_mtime >= source.stat().st_mtime:
            continue
        from babel.messages import mofile, pofile

        compiled = BytesIO()
        mofile.write_mo(compiled, pofile.read_po(BytesIO(source.read_bytes())))
        target.write_bytes(compiled.getvalue())
