"""The 1–4 scale of Taiwan's harbour inspections."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.functional import lazy
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from assets.choices import HARBOUR_KINDS
from core import parameters
from core.parameters import Group, Parameter, Values
from core.text import fold, in_language
from ratings import criteria
from ratings.methods import harbour
from ratings.schemes import base
from ratings.schemes.base import UNSEEN, Grade, Rating, Scheme, UnitGrades
from ratings.weights import TOPIC

METHOD_VERSION = 1
_PROVISIONAL = {code: format_lazy("{} {}", _("Grade"), code) for code in "23"}


def _check(values: Values) -> None:
    base.check_urgencies(values)
    if values["score_3"] >= values["score_2"]:
        raise ValidationError({"score_3": _("A worse grade must score less.")})


class Harbour(Scheme):
    name = "harbour"
    label = _("Harbour 1–4")
    asset_kinds = HARBOUR_KINDS
    sound = "1"
    index_label = _("Index")
    settings = parameters.register(
        Group(
            "scheme-harbour",
            TOPIC,
            label,
            _("Grade 1 scores 100. Grade 4 scores 0, and is an emergency."),
            [
                *(
                    Parameter(
                        f"score_{c}", n, harbour.SCORES[c], parameters.number(1, 99), _("Score")
                    )
                    for c, n in _PROVISIONAL.items()
                ),
                *(
                    base.urgency_parameter(code, name, harbour.GRADES[code]["urgency"])
                    for code, name in _PROVISIONAL.items()
                ),
            ],
            _check,
        )
    )

    @property
    def scores(self) -> dict[str, float]:
        return {code: self.values.get(f"score_{code}", s) for code, s in harbour.SCORES.items()}

    def suggestion(self, component: str, defect: str, measured: Mapping[str, float | None]) -> str:
        return criteria.suggestion(component, defect, measured)

    def guidance(self) -> dict[str, Any]:
        return {"criteria": criteria.described()}

    def score(self, code: str) -> float | None:
        return self.scores.get(code)

    def rate(self, units: Sequence[UnitGrades]) -> tuple[Rating, list[Rating]]:
        asset, ratings = super().rate(units)
        scores, indices, lengths = self.scores, [], []
        for rating, unit in zip(ratings, units, strict=True):
            if unit.surveyed:
                _add_index(rating, unit, scores)
            if rating.index is not None:
                indices.append(rating.index)
                lengths.append(unit.length_m)
        asset.index = harbour.asset_index(indices, lengths)
        asset.workings = {
            "method_version": METHOD_VERSION,
            "scores": scores,
            "by_length": all(lengths),
        }
        return asset, ratings

    def _all_grades(self) -> Iterator[Grade]:
        yield UNSEEN
        for code, entry in harbour.GRADES.items():
            yield Grade(
                code,
                lazy(in_language, str)(entry),
                severity=1 - self.scores[code] / 100,
                level=int(code),
                urgency=self.values.get(f"urgency_{code}", entry.get("urgency", "")),
            )

    def _code_of(self, text: str) -> str:
        if base.says_unseen(text):
            return UNSEEN.code
        try:  # a spreadsheet may write 3 as 3.0
            code = f"{float(fold(text).removesuffix('級').replace(',', '.')):.15g}"
        except ValueError:
            code = ""
        if code not in harbour.GRADES:
            cause = _("“%(text)s” is not a harbour grade. Use 1, 2, 3, 4 or “unseen”.")
            raise ValidationError(cause % {"text": text})
        return code


def _add_index(rating: Rating, unit: UnitGrades, scores: Mapping[str, float]) -> None:
    known = [each for each in unit.types if each.grades]
    means = {each.type: harbour.type_score(each.grades, scores) for each in known}
    rating.index = harbour.unit_index([*means.values()], [each.weight for each in known])
    rating.workings["types"] = [
        {
            "type": each.type,
            "weight": each.weight,
            "members": each.members,
            "known": len(each.grades),
            "score": means.get(each.type),
        }
        for each in unit.types
    ]
