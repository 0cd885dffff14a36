"""Surveys as a client other than the field app would send them."""

import json
from uuid import uuid4

SURVEYS = "/api/v1/field/surveys/"


def finding(unit="B01", component="beam", member=1, defect="spall", grade="3", **more):
    facts = {"unit": unit, "component": component, "member": member, "defect": defect}
    return {"id": str(uuid4()), **facts, "grade": grade, **more}


def document(asset, *findings, **more):
    header = {"id": str(uuid4()), "edition": 1, "finished": True, "asset_id": asset.pk}
    header |= {"date": "2020-01-01", "kind": "routine", "scheme": "harbour"}
    return header | {"findings": list(findings)} | more


def send(client, survey, **headers):
    body = survey if isinstance(survey, bytes) else json.dumps(survey)
    answer = client.post(SURVEYS, body, content_type="application/json", headers=headers)
    assert answer.status_code == 200, answer.text
    return answer.json()


def send_photo(client, survey, photo_id, file, **more):
    sent = {"id": photo_id, "size": file.size, "file": file} | more
    return client.post(f"{SURVEYS}{survey['id']}/photos/", sent, format="multipart")
