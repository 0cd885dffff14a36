import json
import re
import shlex

from tests.installation import ROOT

RUNS_UNTIL_STOPPED = ("createsuperuser", "serve")


def test_the_examples_run(installation):
    for folder in ("demo", "docs"):
        (installation.folder / folder).symlink_to(ROOT / folder)
    text = (ROOT / "README.md").read_text("utf-8").replace("\\\n", "")
    lines = [shlex.split(line) for line in re.findall(r"^caisson (.*)", text, re.MULTILINE)]
    printed = [installation.run(*w).stdout for w in lines if w[0] not in RUNS_UNTIL_STOPPED]
    assert "sliding" in json.loads("".join(printed))
    written = {path.name for path in installation.folder.glob("*.*")}
    assert written == {"repairs.xlsx", "budget.xlsx", "loss.csv", "caisson.zip"}


def test_the_manual_has_no_broken_link_and_no_page_left_out():
    pages, linked = [ROOT / "README.md", *ROOT.glob("docs/*.md")], set()
    for page in pages:
        for target, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
        ):
            path = (page.parent / target).resolve() if target else page
            assert path.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
                slugs = {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}
                assert anchor in slugs, f"{page.name}: {target}#{anchor}"
            if page.name == "README.md":
                linked.add(path)
    assert set(pages[1:]) <= linked
