"""D.E.R.&U.: degree, extent, relevancy and urgency, each 0–4. A grade is its four digits.

`1___` is sound, `0___` is no such item, and `_0__` could not be seen.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.choices import Kind
from core import parameters
from core.parameters import Group, Parameter, Values
from core.text import fold, fold_word
from ratings.methods import deru
from ratings.schemes import base
from ratings.schemes.base import Grade, Label, Rating, Scheme, TypeGrades, UnitGrades
from ratings.urgency import Urgency
from ratings.weights import TOPIC

METHOD_VERSION = 1
SOUND, ABSENT, UNSEEN = "1___", "0___", "_0__"
_URGENCIES = (
    *(Urgency.UNDETERMINED, Urgency.ROUTINE, Urgency.THREE_YEARS),
    *(Urgency.ONE_YEAR, Urgency.EMERGENCY),
)
#: Each letter's name, and the meaning of its digits 0 to 4.
SCALES: dict[str, tuple[Label, Sequence[Label]]] = {
    "d": (_("Degree"), (_("No such item"), _("Good"), _("Fair"), _("Poor"), _("Severe"))),
    "e": (_("Extent"), (_("Could not be seen"), "<10%", "10–30%", "30–60%", "≥60%")),
    "r": (
        _("Relevancy to safety and service"),
        (
            _("Undetermined"),
            pgettext_lazy("relevancy", "Slight"),
            pgettext_lazy("relevancy", "Small"),
            pgettext_lazy("relevancy", "Medium"),
            pgettext_lazy("relevancy", "Large"),
        ),
    ),
    "u": (_("Urgency"), (_("Undetermined"), *(each.label for each in _URGENCIES[1:]))),
}
_DOUBTS = {
    (True, False): _("R is undetermined, and counts as 4 until it is judged."),
    (False, True): _("U is undetermined: an engineer must judge how urgent this is."),
    (True, True): _("R and U are undetermined. R counts as 4 until it is judged."),
}
_LETTERED = re.compile(r"(?:d=?([\d_]))?\W?(?:e=?([\d_]))?\W?(?:r=?([\d_]))?\W?(?:u=?([\d_]))?")


def code_of(d: int | None, e: int | None, r: int | None, u: int | None) -> str:
    """The grade that four digits make; None is a blank. An error names the letter at fault."""
    digits = dict(zip(SCALES, (d, e, r, u), strict=True))
    for letter, digit in digits.items():
        if digit is not None and not 0 <= digit <= 4:
            raise ValidationError({letter: _("D, E, R and U are each from 0 to 4.")})
    if d == 0:
        if e or r or u:
            raise ValidationError(
                {"d": _("D = 0 says that there is no such item, so it has no E, R or U.")}
            )
        return ABSENT
    if e == 0:
        if d or r or u:
            cause = _("E = 0 says that it could not be seen, so it has no D, R or U.")
            raise ValidationError({"e": cause})
        return UNSEEN
    if d is None:
        raise ValidationError({"d": _("Give D; or E = 0, if it could not be seen.")})
    if d == 1:
        if u and u > 1:
            raise ValidationError({"u": _("D = 1 is sound, so there is no repair to be urgent.")})
        return SOUND
    if blank := [letter for letter, digit in digits.items() if digit is None]:
        cause = _("A defect needs E, R and U. Give R or U as 0 if you cannot judge it.")
        raise ValidationError({blank[0]: cause})
    return f"{d}{e}{r}{u}"


def digits_of(code: str) -> dict[str, int | None]:
    return {k: None if c == "_" else int(c) for k, c in zip(SCALES, code, strict=True)}


def _check(values: Values) -> None:
    if values["lower_band"] >= values["upper_band"]:
        raise ValidationError({"upper_band": _("The second band must end above the first.")})


class Deru(Scheme):
    name = "deru"
    label = _("D.E.R.&U.")
    asset_kinds = tuple(Kind)
    sound, unseen = SOUND, UNSEEN
    index_label = "CI"
    explanation = _("The grade is the D, E, R and U of the worst open defect.")
    settings = parameters.register(
        Group(
            "scheme-deru",
            TOPIC,
            label,
            _(
                "A component scores 100 − 100·D·E·R^a / (16·4^a). PI takes an item's components "
                "below the first band if there are any, else those below the second, else all."
            ),
            [
                Parameter("exponent", _("Exponent a"), deru.EXPONENT, parameters.number(0, 4)),
                Parameter("lower_band", _("First band"), deru.BANDS[0], parameters.number(1, 100)),
                Parameter("upper_band", _("Second band"), deru.BANDS[1], parameters.number(1, 100)),
            ],
            _check,
        )
    )

    @cached_property
    def scores(self) -> dict[str, float]:
        return {SOUND: 100.0} | {
            f"{d}{e}{r}{u}": deru.component_score(d, e, r, self.values["exponent"])
            for d, e, r, u in product(range(2, 5), range(1, 5), range(5), range(5))
        }

    def suggestion(self, component: str, defect: str, measured: Mapping[str, float | None]) -> str:
        share = measured.get("extent_pct")
        return "" if share is None else f"E{deru.extent(share)}"

    def guidance(self) -> dict[str, Any]:
        scales = {k: {"name": str(n), "digits": [*map(str, w)]} for k, (n, w) in SCALES.items()}
        return {"scales": scales, "extents_pct": deru.EXTENTS_PCT}

    def score(self, code: str) -> float | None:
        return self.scores.get(code)

    def level_name(self, level: int) -> Label:
        lower, upper = (f"{self.values[name]:g}" for name in ("lower_band", "upper_band"))
        return {4: f"U4 / <{lower}", 3: f"U3 / <{upper}", 2: f"≥{upper}", 1: "D1"}[level]

    def follows(self, code: str, suggestion: str) -> bool:
        return f"E{code[1]}" == suggestion

    def rate(self, units: Sequence[UnitGrades]) -> tuple[Rating, list[Rating]]:
        asset, ratings = super().rate(units)
        surveyed = any(unit.surveyed for unit in units)
        # A list of defects alone says nothing of the rest, so a mean of it would mislead.
        if not (surveyed or any(unit.itemised for unit in units)):
            return asset, ratings
        by_type: dict[str, list[TypeGrades]] = defaultdict(list)
        for unit in units:
            for each in unit.types:
                by_type[each.type].append(each)
        bands = [self.values["lower_band"], self.values["upper_band"]]
        items = [self._item(parts, bands) for parts in by_type.values()]
        seen = [item for item in items if item["known"]]
        weights = [item["weight"] for item in seen]
        asset.index = deru.weighted_index([item["score"] for item in seen], weights)
        asset.priority_index = deru.weighted_index([i["priority_score"] for i in seen], weights)
        asset.workings = {
            "method_version": METHOD_VERSION,
            "exponent": self.values["exponent"],
            "bands": bands,
            "partial": not surveyed,
            "undetermined_r": sum(code[2] == "0" for unit in units for code in unit.open),
            "items": items,
        }
        return asset, ratings

    def _item(self, parts: Sequence[TypeGrades], bands: Sequence[float]) -> dict[str, Any]:
        codes = [code for part in parts for code in part.grades]
        scores = [*map(self.scores.__getitem__, codes)]
        score, priority_score = deru.item_scores(scores, bands) if scores else (None, None)
        return {
            "type": parts[0].type,
            "weight": parts[0].weight,
            "members": sum([part.members for part in parts]),
            "known": len(codes),
            "score": score,
            "priority_score": priority_score,
            "worst": codes[scores.index(min(scores))] if codes else "",
        }

    def _all_grades(self) -> Iterator[Grade]:
        yield Grade(ABSENT, SCALES["d"][1][0], severity=0, level=0, present=False)
        yield Grade(UNSEEN, SCALES["e"][1][0], severity=0, level=0, seen=False)
        yield Grade(SOUND, SCALES["d"][1][1], severity=0, level=1)
        defects = (self._defect(code) for code in self.scores if code != SOUND)
        yield from sorted(defects, key=lambda grade: (grade.level, grade.severity, grade.code[3]))

    def _defect(self, code: str) -> Grade:
        score, u = self.scores[code], int(code[3])
        by_score = 2 + (score < self.values["upper_band"]) + (score < self.values["lower_band"])
        return Grade(
            code,
            " ".join(map("".join, zip("DERU", code, strict=True))),
            severity=1 - score / 100,
            level=max(by_score, u),
            urgency=_URGENCIES[u].value,
            meaning=_lazy_words(code),
            doubt=_DOUBTS.get((code[2] == "0", u == 0), ""),
        )

    def _code_of(self, text: str) -> str:
        if base.says_unseen(text):
            return UNSEEN
        if fold_word(text) in ("nosuchitem", "無此項目"):
            return ABSENT
        folded = fold(text)
        if folded and (lettered := _LETTERED.fullmatch(folded)):
            typed = [each or "_" for each in lettered.groups()]
        elif re.fullmatch(r"[\d_]([,/.;-]?[\d_]){3}|[01]", folded):
            typed = [*re.sub(r"[^\d_]", "", folded).ljust(4, "_")]
        else:
            cause = _(
                "“%(text)s” is not a D.E.R.&U. grade. Give four digits such as 3342; "
                "or 1___ (sound), 0___ (no such item) or _0__ (could not be seen)."
            )
            raise ValidationError(cause % {"text": text})
        try:
            return code_of(*digits_of("".join(typed)).values())
        except ValidationError as error:
            raise ValidationError(error.messages) from error


def _in_words(code: str) -> str:
    scales = zip(SCALES.items(), code, strict=True)
    return " · ".join(f"{k.upper()} {words[int(digit)]}" for (k, (_name, words)), digit in scales)


_lazy_words = lazy(_in_words, str)
