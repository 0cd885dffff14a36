from django.core.files.uploadedfile import SimpleUploadedFile

from assets.models import Attachment, Unit
from core.models import Change
from tests.helpers import load, photo, refusal

FILES = "/api/v1/attachments/"


def plan(content=b"%PDF-1.7"):
    return SimpleUploadedFile("竣工圖.pdf", content)


def test_files_are_attached_once_and_come_back_as_they_were(wharf, inspector, browse):
    pages = browse(inspector)
    for _click in range(2):
        pages.post(
            f"/assets/{wharf.pk}/attach/", {"received": [plan(), photo()], "caption": "1988"}
        )
    assert [each.category for each in Attachment.objects.all()] == ["photo", "document"]
    document = Attachment.objects.last()
    assert document.get_absolute_url() in pages.get(wharf.get_absolute_url()).text
    assert pages.get(document.get_absolute_url()).getvalue() == b"%PDF-1.7"


def test_one_bad_file_saves_none_and_the_caption_stays(wharf, inspector, browse):
    for bad, category, cause in ((plan(b""), "", "is empty"), (plan(), "photo", "is not a photo")):
        form = {"received": [photo(), bad], "category": category, "caption": "Typed"}
        page = browse(inspector).post(f"/assets/{wharf.pk}/attach/", form).text
        assert cause in page
        assert 'value="Typed"' in page
    assert not Attachment.objects.exists()


def test_removal_hides_a_file_and_is_logged(wharf, inspector, manager, user, browse, api):
    browse(inspector).post(f"/assets/{wharf.pk}/attach/", {"received": plan()})
    file = Attachment.objects.get()
    remove, pages = f"/assets/attachments/{file.pk}/remove/", browse(manager)
    assert browse(user("inspector", name="another")).post(remove).status_code == 403
    assert [pages.post(remove).status_code for _click in range(2)] == [302, 302]

    assert Change.objects.get(event="deleted").username == manager.username
    assert Attachment.objects.get().removed_by == manager
    assert pages.get(file.get_absolute_url()).status_code == 404
    assert api(manager).get(f"{FILES}{file.pk}/content/").status_code == 404
    assert pages.get("/assets/attachments/").context["attachments"] == []
    assert "Attachment removed: 竣工圖.pdf" in pages.get(wharf.get_absolute_url()).text
    pages.post(f"/assets/{wharf.pk}/attach/", {"received": plan()})
    assert Attachment.objects.current().count() == 1


def test_the_api_attaches_to_an_implied_span_which_then_must_stay(bridge, inspector, api):
    def send(unit):
        body = {"asset_id": bridge.pk, "unit": unit, "file": plan(), "category": "drawing"}
        return api(inspector).post(FILES, body, format="multipart").json()

    assert "no unit “S5”" in send("S5")["fields"]["unit"][0]
    assert not Unit.objects.exists()
    assert (send("s4")["unit"], send("")["unit"]) == ("S4", None)
    assert api(inspector).get(FILES, {"asset": "B1", "unit": "S4"}).json()["count"] == 1
    assert "no S4" in refusal("assets", "site,code,kind,span_layout\nKEL,B1,bridge,3@40")[0]


def test_a_file_does_not_fix_an_assets_kind(bridge, inspector, browse):
    browse(inspector).post(f"/assets/{bridge.pk}/attach/", {"received": plan()})
    assert load("assets", "site,code,kind\nKEL,B1,wharf").saved


def test_the_list_makes_no_more_queries_for_more_files(
    wharf, manager, browse, django_assert_max_num_queries
):
    pages = browse(manager)
    files = [plan(b"%d" % number) for number in range(20)]
    pages.post(f"/assets/units/{wharf.units.first().pk}/attach/", {"received": files})
    for path in ("/assets/attachments/", FILES):
        with django_assert_max_num_queries(10):
            assert pages.get(path).text.count("B01") == 20
