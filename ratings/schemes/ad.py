"""The nine grades of the MOTC's A–D scale, each with its response. It has no index."""

from collections.abc import Iterator
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from assets.choices import HARBOUR_KINDS
from core import parameters
from core.parameters import Group
from core.text import fold_word, in_language
from ratings.methods._data import read
from ratings.schemes import base
from ratings.schemes.base import UNSEEN, Grade, Scheme
from ratings.weights import TOPIC

_DATA = read("ad")
_words = lazy(in_language, str)


class AToD(Scheme):
    name = "ad"
    label = _("MOTC A–D")
    asset_kinds = HARBOUR_KINDS
    sound = "D"
    settings = parameters.register(
        Group(
            "scheme-ad",
            TOPIC,
            label,
            _("A1 and AA are emergencies. A bare A, B or C is as urgent as A1, B1 or C1."),
            [
                base.urgency_parameter(code, code, _DATA["grades"][code].get("urgency", ""))
                for code in ("C2", "C1", "B2", "B1", "A3", "A2")
            ],
            base.check_urgencies,
        )
    )

    def _all_grades(self) -> Iterator[Grade]:
        yield UNSEEN
        worst = len(_DATA["grades"]) - 1
        for rank, (code, entry) in enumerate(_DATA["grades"].items()):
            grade = Grade(
                code,
                _words(entry["label"]),
                severity=rank / worst,
                level=entry["level"],
                urgency=self.values.get(f"urgency_{code}", entry.get("urgency", "")),
                meaning=_words(entry["state"]),
                response=_words(entry["response"]),
            )
            for letter, bare in _DATA["letters"].items():
                if bare["like"] == code:
                    yield replace(grade, code=letter, label=_words(bare["label"]), meaning="")
            yield grade

    def _code_of(self, text: str) -> str:
        code = UNSEEN.code if base.says_unseen(text) else fold_word(text).removesuffix("級").upper()
        if code not in self._grades:
            cause = _(
                "“%(text)s” is not an A–D grade. Use AA, A1, A2, A3, B1, B2, C1, C2 or D; "
                "a bare A, B or C; or “unseen”."
            )
            raise ValidationError(cause % {"text": text})
        return code
