from io import BytesIO

import numpy as np
import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from core.models import Change
from seismic.ground import queries
from seismic.ground.models import Record
from tests.ground.samples import at2, columns, pulse
from tests.helpers import load, refusal

IN_GAL = pulse() * 980.665
WAVE = 0.2 * np.sin(np.arange(300) / 7 + 1)
THREE = "\n".join(f"{n / 100} 1 {value:.9g} -2" for n, value in enumerate(IN_GAL))


def upload(content, name="quake.txt", **options):
    return load("records", content, name=name, site="KEL", **options)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (at2(), {}),
        (at2(counts="{n}    0.0100    NPTS, DT"), {}),
        (at2(kind="ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.1 Hz"), {}),
        (at2(IN_GAL, kind="ACCELERATION TIME HISTORY IN UNITS OF CM/SEC/SEC"), {}),
        (at2().replace("E-0", "D-0").replace("\n", "\r\n").encode("utf-16"), {}),
        (columns(), {}),
        (columns("time_s,acceleration_g"), {}),
        (columns("t,a\ns,g"), {}),
        (columns("時間（秒）,加速度（gal）", IN_GAL).encode("cp950"), {}),
        (columns('"t [s]"\t"a [m/s²]"', IN_GAL / 100, "\t"), {}),
        (columns("t;a (g)", delimiter=";").replace(".", ","), {}),
        (columns("", IN_GAL, "   "), {"units": "cm/s2"}),
        (columns("", delimiter=", "), {"units": "g"}),
        (f"#AmplitudeUnit: gal. DCoffset(corr)\n#DataSequence: Time U N E\n{THREE}", {"column": 3}),
    ],
    ids=range(14),
)
def test_one_motion_in_many_forms(site, content, options):
    upload(content, **options)
    motion = queries.accelerogram_of(Record.objects.get())
    assert (motion.step_s, motion.acceleration) == (0.01, pytest.approx(pulse(), 1e-6))


def test_numbers_that_run_together_and_times_that_are_rounded(site):
    upload(at2(-pulse()).replace(" -", "-"), code="A")
    upload("\n".join(f"{n / 128:.3f},{v}" for n, v in enumerate(pulse())), code="B", units="g")
    assert queries.accelerogram_of(Record.objects.get(code="A")).acceleration == pytest.approx(
        -pulse()
    )
    assert Record.objects.get(code="B").step_s == pytest.approx(1 / 128, 1e-4)


def test_a_workbook(site):
    book, content = openpyxl.Workbook(), BytesIO()
    for row in [("t", "acc (g)"), *((n / 100, value) for n, value in enumerate(pulse()))]:
        book.active.append(row)
    book.save(content)
    upload(content.getvalue(), name="quake.xlsx")
    assert Record.objects.get().pga == 0.3


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (columns("time,acceleration"), {}, "State it (--units"),
        (columns(""), {}, "State it (--units"),
        (at2(kind="ACCELERATION"), {}, "State it (--units"),
        (columns("t,a (mm/s2)"), {"units": "g"}, "is in mm/s2"),
        (columns("t,a (%g)"), {}, "is in %g"),
        (columns(), {"units": "gal"}, "it is in g, not gal"),
        (columns("", IN_GAL), {"units": "g"}, "the peak is 294 g"),
        (columns(""), {"units": "gal"}, "the peak is 0.000306 g"),
        (at2(kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), {"units": "gal"}, "velocities"),
        (at2()[:2000], {}, "of the 300 that its header states"),
        (at2(WAVE)[:-5], {}, "cut off within its last number"),
        (at2(WAVE, counts="NPTS= 200, DT= .01"), {}, "300 samples, but its header states 200"),
        (at2(counts="NPTS= {n}, DT= 0"), {}, "time step is 0 s"),
        (columns() + "\n3.00", {}, "line 302: This line has 1 values"),
        (columns().replace("1.00,0\n", ""), {}, "line 102: The time steps are uneven at 1.01 s"),
        (columns().replace("1.00,0\n", "1.00,nan\n"), {}, "line 102: “nan” is not a number"),
        (columns().replace("1.00,0\n", "1.00,1e999\n"), {}, "“1e999” is not a number"),
        (columns(values=np.zeros(50)), {}, "Every sample"),
        (columns(values=[0.3]), {}, "this has 1"),
        (THREE, {"units": "gal"}, "--column 2 to 4"),
        ("Dear Sir", {}, "neither a PEER AT2"),
        ("", {}, "empty"),
        (at2(), {"site": ""}, "--site"),
    ],
    ids=range(23),
)
def test_a_bad_file_is_refused_with_its_cause(site, content, options, cause):
    [message] = refusal("records", content, name="quake.txt", **{"site": "KEL", **options})
    assert cause in message


def test_what_is_doubtful_is_loaded_with_a_warning(site):
    peak, end = upload(columns(values=WAVE * 10)).warnings
    assert "2 g, which is unusual" in peak.cause
    assert "may be cut off" in end.cause


def test_a_damaged_first_sample_is_not_dropped_in_silence(site):
    [warning] = upload(columns().replace("\n0.00,", "\n#N/A,")).warnings
    assert "line 2: This line was taken as part of the header" in str(warning)


def test_a_motion_is_kept_once_and_replaced_only_on_request(site, tmp_path):
    (tmp_path / "RSN1.AT2").write_text(at2())
    call_command("load", "records", tmp_path / "RSN1.AT2", site="KEL")
    [warning] = upload(columns("t,a (gal)", IN_GAL), code="Other").warnings
    assert "already, as “RSN1”" in warning.cause
    record = Record.objects.get()
    assert (record.code, record.notes) == ("RSN1", "Made up, 1/1/2000, Quay, 90")

    weaker = {"content": at2(pulse(0.2)), "name": "RSN1.AT2"}
    assert "--replace" in refusal("records", site="KEL", **weaker)[0]
    upload(replace=True, **weaker)
    assert queries.accelerograms_at([site.pk])[site.pk][record].pga == 0.2
    assert Change.objects.first().before["pga"] == 0.3


def test_the_page_slides_the_block_and_keeps_what_was_typed(site, inspector, browse):
    upload(at2(pulse(0.15)))
    client, page = browse(inspector), Record.objects.get().get_absolute_url()
    shown = client.get(page, {"kt": 0.1, "scale": 2, "ss": 3, "sd1": 2, "period_s": 0.5})
    assert shown.context["response"].sliding.movement_cm == pytest.approx(73.55, 1e-3)
    assert (shown.text.count("<svg"), "Falls short" in shown.text) == (3, True)
    refused = client.get(page, {"kt": "-4"})
    assert 'value="-4"' in refused.text
    assert refused.context["response"].sliding is None


def test_the_api(site, manager, api):
    client, file = api(manager), SimpleUploadedFile("q.at2", at2().encode())
    assert client.post("/api/v1/loads/records/", {"file": file, "site": "KEL"}, "multipart").data[
        "saved"
    ]
    route = f"/api/v1/earthquake-records/{Record.objects.get().pk}/"
    found = client.get(f"{route}analysis/", {"kt": 0.1}).json()
    assert found["sliding"]["movement_cm"] == pytest.approx(73.55, 1e-3)
    assert (found["spectrum"][0], found["match"]) == ([0, 0.3], None)
    assert client.get(f"{route}analysis/", {"ky": 0.1}).status_code == 400
    assert client.get(f"{route}samples/").json()["acceleration"] == pytest.approx(pulse())
    assert client.patch(route, {"code": "Q2", "version": 1}).json()["code"] == "Q2"
    assert client.patch(route, {"code": "Q3", "version": 1}).status_code == 409
    assert client.delete(route).status_code == 204
