import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.installation import ROOT


def pins(name):
    lines = (ROOT / name).read_text().splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


def test_the_requirements_pin_what_the_project_declares():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {
        "requirements.txt": project["dependencies"],
        "requirements-dev.txt": project["optional-dependencies"]["dev"],
    }
    for name, wanted in declared.items():
        for requirement in map(Requirement, wanted):
            same = [p for p in pins(name) if p.name == canonicalize_name(requirement.name)]
            assert same, f"{requirement} is not in {name}: run `make requirements`"
            for [pin] in (each.specifier for each in same):
                assert pin.operator == "=="
                assert pin.version in requirement.specifier
    assert set(pins("requirements.txt")) <= set(pins("requirements-dev.txt"))
