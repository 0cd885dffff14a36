"""Installs Caisson outside the checkout, from a wheel and from a git URL, and uses the demo.

`python -m tests.installed`. It needs a package index, so it is no part of `make test`.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.installation import ROOT, Installation


def use_the_demo(installation):
    with installation.serving("--demo") as server:
        sign_in = server.get("/accounts/login/", **{"Accept-Language": "zh-TW"}).decode()
        assert "碼頭、防波堤與橋梁" in sign_in
        own_files = re.findall(r'"(/static/[^"]+)"', sign_in)
        assert own_files
        for path in (
            *own_files,
            "/static/assets/taiwan.geojson",
            "/static/js_lib_leaflet/leaflet.js",
        ):
            assert server.get(path)
        token = installation.run("token", "manager").stdout.strip()
        assert server.api("repairs/?urgency=emergency&inspection=routine", token)["count"] == 9
        latest = server.api("inspections/", token)["results"][0]["id"]
        report = f"/api/v1/inspections/{latest}/report/pdf/"
        assert server.get(report, Authorization=f"Bearer {token}").startswith(b"%PDF")
        assert b"/static/field/screens/unit.js" in server.get("/field/worker.js")
        job = server.api("scenarios/", token, {"fault": "meishan"})
        assert server.finished(job["id"], token)["status"] == "done"
    packaged = installation.python("import core; print(core.__file__)")
    assert not Path(packaged).is_relative_to(ROOT)


def main():
    with tempfile.TemporaryDirectory(prefix="caisson-installed-") as name:
        folder = Path(name)
        subprocess.run([sys.executable, "-m", "build", "-q", "-o", folder, ROOT], check=True)
        subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
        pip = [folder / "venv/bin/pip", "--quiet"]
        sources = {"wheel": next(folder.glob("*.whl")), "git URL": f"git+{ROOT.as_uri()}"}
        for label, source in sources.items():
            subprocess.run([*pip, "install", "-c", ROOT / "requirements.txt", source], check=True)
            (folder / label).mkdir()
            use_the_demo(Installation(folder / label, [folder / "venv/bin/caisson"]))
            subprocess.run([*pip, "uninstall", "--yes", "caisson-assets"], check=True)
            print(f"Installed from a {label}: the demo works.")


if __name__ == "__main__":
    main()
