"""Reads and alters archives as docs/backup.md describes them, with none of Caisson's code."""

import hashlib
import json
from zipfile import ZipFile


def manifest_of(file):
    with ZipFile(file) as archive:
        return json.loads(archive.read("manifest.json"))


def rows_in(file, table):
    columns = manifest_of(file)["tables"][table]["columns"]
    with ZipFile(file) as archive, archive.open(f"tables/{table}.jsonl") as lines:
        return [dict(zip(columns, json.loads(line), strict=True)) for line in lines]


def altered(path, members=None, manifest=None):
    """A copy with other members (None removes one), and a manifest changed by a function."""
    with ZipFile(path) as archive:
        content = {name: archive.read(name) for name in archive.namelist()}
    if manifest:
        facts = json.loads(content["manifest.json"])
        manifest(facts)
        content["manifest.json"] = json.dumps(facts)
    copy = path.with_name("altered.zip")
    with ZipFile(copy, "w") as archive:
        for name, data in (content | (members or {})).items():
            if data is not None:
                archive.writestr(name, data)
    return copy


def with_rows(path, table, rows):
    """A copy that passes every check of the archive, with other rows in one table."""
    data = "".join(json.dumps(list(row.values())) + "\n" for row in rows).encode()
    facts = {"rows": len(rows), "sha256": hashlib.sha256(data).hexdigest()}
    return altered(
        path, {f"tables/{table}.jsonl": data}, lambda m: m["tables"][table].update(facts)
    )
