RESTRICTED = {}
READ_BY_ALL = "reports:report api:report-file"


def records(ids, inspector):
    report = {"pk": ids["inspection"], "file_format": "xlsx"}
    return {"reports:report": report, "api:report-file": report | {"file_format": "pdf"}}
