"""The 1–4 scale of Taiwan's harbour inspections."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from core.text import fold, fold_word, in_language
from ratings.methods import harbour
from ratings.schemes.base import Grade, Rating, Scheme, UnitGrades

METHOD_VERSION = 1

_GRADES = {
    code: Grade(
        code,
        lazy(in_language, str)(entry),
        severity=1 - entry["score"] / 100,
        level=int(code),
        urgency=entry.get("urgency", ""),
    )
    for code, entry in harbour.GRADES.items()
} | {"unseen": Grade("unseen", _("Not seen"), severity=0, level=0, seen=False)}
_UNSEEN = ("unseen", "notseen", "未檢測", "無法檢測")


class Harbour(Scheme):
    name = "harbour"
    label = _("Harbour 1–4")
    asset_kinds = (Kind.WHARF, Kind.BREAKWATER)
    sound = "1"

    def grade(self, text: str) -> Grade:
        code = text if text in _GRADES else _code_of(text)
        if code not in _GRADES:
            cause = _("“%(text)s” is not a harbour grade. Use 1, 2, 3, 4 or “unseen”.")
            raise ValidationError(cause % {"text": text})
        return _GRADES[code]

    def grades(self) -> Sequence[Grade]:
        return list(_GRADES.values())

    def rate(self, units: Sequence[UnitGrades]) -> tuple[Rating, list[Rating]]:
        ratings = [self._rate_unit(unit) for unit in units]
        indexed = [
            (rating.index, unit.length_m)
            for rating, unit in zip(ratings, units, strict=True)
            if rating.index is not None
        ]
        lengths = [length for _index, length in indexed]
        asset = Rating(
            grade=max((rating.grade for rating in ratings), default=""),
            index=harbour.asset_index([index for index, _length in indexed], lengths),
            workings={
                "method_version": METHOD_VERSION,
                "scores": harbour.SCORES,
                "by_length": all(lengths),
            },
        )
        return asset, ratings

    def _rate_unit(self, unit: UnitGrades) -> Rating:
        known = [each for each in unit.types if each.grades]
        worst = max((grade for each in known for grade in each.grades), default="")
        if not unit.surveyed:
            return Rating(worst)
        scores = {each.type: harbour.type_score(each.grades) for each in known}
        types = [
            {
                "type": each.type,
                "weight": each.weight,
                "members": each.members,
                "known": len(each.grades),
                "score": scores.get(each.type),
            }
            for each in unit.types
        ]
        index = harbour.unit_index([*scores.values()], [each.weight for each in known])
        return Rating(worst, index, workings={"types": types})


def _code_of(text: str) -> str:
    if fold_word(text) in _UNSEEN:
        return "unseen"
    try:  # a spreadsheet may write 3 as 3.0
        return f"{float(fold(text).removesuffix('級').replace(',', '.')):.15g}"
    except ValueError:
        return text
