"""The scheme of Japan's ports: findings from d to a, and the facility from D to A."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.catalogue import HARBOUR_COMPONENTS
from assets.choices import HARBOUR_KINDS
from core import parameters
from core.parameters import Group, Parameter
from core.text import fold_word, lazy_name
from ratings.methods import mlit
from ratings.schemes import base
from ratings.schemes.base import UNSEEN, Grade, Rating, Scheme, UnitGrades
from ratings.weights import TOPIC

METHOD_VERSION = 1
_FINDINGS = {
    "d": _("No change"),
    "c": _("Changed, but performs as before"),
    "b": _("Performance reduced"),
    "a": _("Performance much reduced"),
}
_SHARES = {
    "a_for_A_pct": _("A from this share of a (per cent)"),
    "a_or_b_for_A_pct": _("A from this share of a and b (per cent)"),
    "a_or_b_for_B_pct": _("B from this share of a and b (per cent)"),
}
_URGENT: dict[str, base.Label] = {
    "c": "c",
    "b": "b",
    "a": _("a in class II or III"),
    "a_in_class_I": _("a in class I"),
}


def _parameters() -> Iterator[Parameter]:
    for key, label in _URGENT.items():
        yield base.urgency_parameter(key, label, mlit.DATA["urgency"][key])
    for key, label in _SHARES.items():
        share = parameters.number(1, 100)
        yield Parameter(key, label, mlit.SHARES_PCT[key], share, _("Items of class II"))
    classes = parameters.choice([(each, each) for each in ("I", "II", "III")])
    for key, each in HARBOUR_COMPONENTS.items():
        shipped = mlit.DATA["class_by_weight"][str(each.weight)]
        yield Parameter(f"class_{key}", lazy_name(each), shipped, classes, _("Class"))


class Mlit(Scheme):
    name = "mlit"
    label = _("Japanese a–d")
    asset_kinds = HARBOUR_KINDS
    sound = "d"
    explanation = _("The facility takes the grade of its worst item. The rule is provisional.")
    overrides = ("A", "B", "C", "D")
    settings = parameters.register(
        Group(
            "scheme-mlit",
            TOPIC,
            label,
            _("Class I bears on safety directly, II does if it is left, and III is ancillary."),
            list(_parameters()),
            base.check_urgencies,
        )
    )

    def overall(self, code: str) -> Grade:
        like = self.grade(code)
        return Grade(like.code.upper(), like.label, like.severity, like.level)

    def urgency(self, code: str, component: str) -> str:
        if code == "a" and self.values[f"class_{component}"] == "I":
            return self.values["urgency_a_in_class_I"]
        return super().urgency(code, component)

    def rate(self, units: Sequence[UnitGrades]) -> tuple[Rating, list[Rating]]:
        _worst, ratings = super().rate(units)
        found = defaultdict(list)
        for each in (each for unit in units for each in unit.types if each.grades):
            found[each.type].append(self.worst(each.grades))
        shares = {key: self.values[key] for key in _SHARES}
        items = [
            {
                "type": key,
                "class": self.values[f"class_{key}"],
                "counts": dict.fromkeys("abcd", 0) | Counter(letters),
                "grade": mlit.item_grade(self.values[f"class_{key}"], letters, shares),
            }
            for key, letters in found.items()
        ]
        workings = {
            "method_version": METHOD_VERSION,
            "shares_pct": shares,
            "partial": not any(unit.surveyed for unit in units),
            "items": items,
        }
        grade = mlit.facility_grade(item["grade"] for item in items)
        return Rating(grade or "", workings=workings), ratings

    def _all_grades(self) -> Iterator[Grade]:
        yield UNSEEN
        for rank, (code, label) in enumerate(_FINDINGS.items()):
            yield Grade(code, label, rank / 3, rank + 1, self.values.get(f"urgency_{code}", ""))

    def _code_of(self, text: str) -> str:
        code = UNSEEN.code if base.says_unseen(text) else fold_word(text).removesuffix("級")
        if code not in self._grades:
            cause = _("“%(text)s” is not a Japanese grade. Use a, b, c, d or “unseen”.")
            raise ValidationError(cause % {"text": text})
        return code
