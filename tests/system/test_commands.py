"""The commands, as processes."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

from tests.helpers import KEELUNG
from tests.installation import ROOT

BRIDGE = """\
site,code,kind,lon,lat,length_m,width_m,spans,skew_deg,continuity,pier_type,design_year,foundation,ground
US,EX,bridge,-122.1,37.4,370,27.1,10,20,simple,single_column,1975,deep,medium
"""


def test_a_survey_goes_in_and_a_repair_list_comes_out(installation):
    options = ("--site", "KEL", "--date", "2014-08-29", "--inspection", "routine")
    loaded = installation.run(
        "load", "findings", KEELUNG / "wharves-routine-2014.csv", *options, "--create", "--approve"
    )
    assert (loaded.stdout, "findings: 28 new" in loaded.stderr) == ("", True)
    designed = {
        "units": "site asset unit length_m structure_type lon lat",
        "findings": "id site asset unit component defect location date inspection scheme grade "
        "d e r u area_m2 length_m count",
        "conditions": "site asset scheme date grade index priority_index",
        "repairs": "rank site asset unit component defect urgency treatment quantity cost",
    }
    for kind, columns in designed.items():
        assert " ".join(installation.rows("export", kind, "-")[0]).startswith(columns)
    installation.run("export", "repairs", "out.XLSX", "--site", "kel", "--asset", "東 10號")
    assert openpyxl.load_workbook(installation.folder / "out.XLSX").active.max_row == 1 + 3


def test_assess_gives_the_worked_example(installation):
    (installation.folder / "bridge.csv").write_text(BRIDGE)
    installation.run("load", "assets", "bridge.csv")
    quake = ("--magnitude", 7.1, "--depth", 20, "--at", "-122.1,37.4")
    [row] = installation.rows("assess", "scenario", *quake, "--out", "-")
    assert " ".join(row).startswith(
        "site asset status class pga sa03 sa10 p_slight p_moderate p_extensive p_complete "
        "loss loss_retrofitted"
    )
    assert float(row["loss"]) == pytest.approx(72_371_687, abs=1)


def test_a_failure_is_a_message_and_a_status(installation):
    (installation.folder / "bad.csv").write_text("site,code,kind,lon,lat\nK,A,wharf,121,95\n")
    failures = {
        "load assets bad.csv": "bad.csv, line 2, column lat: 95: This is off the Earth",
        "load assets missing.csv": "missing.csv",
        "load assets bad.csv --approve": "does not take --approve",
        "load findings bad.csv --date soon": "--date: “soon” is not a date",
        "export assets out.pdf": ".csv or .xlsx",
        "export assets - --site K": "no site “K”",
        "assess scenario --fault nowhere": "Chelungpu",
        "token nobody": "no user",
    }
    for line, expected in failures.items():
        done = installation.run(*line.split(), check=False)
        assert (done.returncode, done.stdout) == (1, ""), line
        assert expected in done.stderr


def test_a_database_that_cannot_be_opened_is_a_message(installation):
    installation.env["DATABASE_URL"] = f"sqlite:///{installation.folder}/no/such/folder/db"
    assert "The database failed" in installation.run("export", "assets", "-", check=False).stderr


def test_the_same_file_loaded_four_times_at_once_on_first_use_is_stored_once(installation):
    options = ("--site", "KEL", "--date", "2014-08-29", "--inspection", "routine", "--create")
    line = ("load", "findings", KEELUNG / "wharves-routine-2014.csv", *options)
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda _: installation.run(*line, check=False), range(4)))
    assert all(run.returncode == 0 or "Load the file again" in run.stderr for run in runs)
    assert len(installation.rows("export", "findings", "-")) == 28


def test_the_methods_run_without_django():
    code = (
        "import sys, seismic.methods.scenario, ratings.methods.harbour, planning.methods.pricing,"
        "inspections.methods.history; sys.exit('django' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_starting_imports_none_of_the_slow_libraries(installation):
    slow = {"rest_framework.serializers", "scipy", "pandas", "shapely", "PIL", "typst"}
    assert installation.python(f"import sys; print({slow} & set(sys.modules))") == "set()"
