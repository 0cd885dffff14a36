"""What differs between the schemes' reports. A scheme that is not named here gets `Layout`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from assets.catalogue import COMPONENTS
from core.documents.blocks import Badge, Block, Cell, Column, Paragraph, Table, Tile
from core.figures import figure
from inspections.reports.queries import Record
from inspections.reports.wording import (
    UNKNOWN,
    badge,
    listed,
    measure,
    score,
    sentences,
    share,
)
from ratings.schemes import deru
from ratings.schemes.base import Grade

_TYPES_ACROSS = 11  # as many scores as fit across a page


class Layout:
    def __init__(self, record: Record) -> None:
        self.record, self.scheme, self.result = record, record.scheme, record.result
        self.stored: dict[str, Any] = record.result.workings

    def tiles(self) -> Iterator[Tile]:
        grade = self.result.graded
        yield Tile(_("Grade of the asset"), badge(grade), grade.label)

    def explanation(self) -> Iterator[Block]:
        """What must be read with the tiles."""
        yield Paragraph(self.scheme.explanation, "note")

    def workings(self) -> Iterator[Block]:
        yield from ()

    def grade_columns(self) -> Sequence[Column]:
        return [Column(_("Grade"), 12, "center")]

    def grade_cells(self, grade: Grade) -> Sequence[Cell]:
        return [badge(grade)]

    def counted_as(self, grade: Grade) -> tuple[Cell, str]:
        """The line of the summary's table on which a finding of this grade is counted."""
        return badge(grade), str(grade.label)

    def worst_first(self, grades: Sequence[Grade]) -> list[Grade]:
        rank = {grade.code: at for at, grade in enumerate(self.scheme.grades())}
        return sorted(grades, key=lambda grade: (not grade.level, -rank[grade.code]))

    def legend(self) -> Iterator[Block]:
        rows = [(badge(grade), grade.label) for grade in self.scheme.grades()]
        yield Table([Column(_("Grade"), 14, "center"), Column(_("Meaning"), 164)], rows)


class _Indexed(Layout):
    def tiles(self) -> Iterator[Tile]:
        yield from super().tiles()
        yield from self.index_tiles()
        yield Tile(_("Share seen"), share(self.result.share_seen), _("Of all members"))

    def index_tiles(self) -> Iterator[Tile]:
        yield Tile(_("Index (provisional)"), score(self.result.index), _("100 is all sound"))

    def explanation(self) -> Iterator[Block]:
        if self.result.index is not None:
            said = _(
                "The index is a mean, from 0 to 100, so it can be high beside a severe defect."
            )
        else:
            said = _("There is no index: no periodic inspection up to this one gives one.")
        yield Paragraph(sentences(self.scheme.explanation, said), "note")

    def _type_columns(self) -> list[Column]:
        return [
            Column(_("Component"), 56),
            Column(_("Weight"), 18, "right"),
            Column(_("Members"), 20, "right"),
            Column(_("Members seen"), 26, "right"),
        ]


class _Harbour(_Indexed):
    def workings(self) -> Iterator[Block]:
        units = [unit for unit in self.result.units if unit["workings"].get("types")]
        if not units:
            return
        yield Paragraph(_("Weights behind the index (provisional)"), "heading")
        yield Paragraph(self._method(), "note")
        types = [each for unit in units for each in unit["workings"]["types"]]
        weights = {each["type"]: each["weight"] for each in types}
        keys = sorted(weights, key=lambda key: (-weights[key], COMPONENTS[key].code))
        members, known = Counter[str](), Counter[str]()
        for each in types:
            members[each["type"]] += each["members"]
            known[each["type"]] += each["known"]
        rows = [
            (COMPONENTS[k].code, str(COMPONENTS[k]), measure(weights[k]), members[k], known[k])
            for k in keys
        ]
        yield Table([Column(_("Code"), 14), *self._type_columns()], rows)
        yield Paragraph(_("Index of each unit, and mean score of its components"), "heading")
        for start in range(0, len(keys), _TYPES_ACROSS):
            yield self._scores(units, keys[start : start + _TYPES_ACROSS])
        yield Paragraph(_("Blank: the unit has no such component. A dash: not known."), "note")

    def _method(self) -> str:
        method = _(
            "A member scores %(scores)s for a worst open grade of %(grades)s. A component type "
            "takes the mean of its members, and a unit the weighted mean of its types."
        )
        scores = dict(sorted(self.stored["scores"].items()))
        return sentences(
            method % {"scores": listed(map(figure, scores.values())), "grades": listed(scores)},
            _("The asset takes the mean of its units, by length.")
            if self.stored["by_length"]
            else _("The units count equally, since not all their lengths are known."),
        )

    def _scores(self, units: Sequence[dict[str, Any]], keys: Sequence[str]) -> Table:
        def row(unit: dict[str, Any]) -> list[Cell]:
            scores = {each["type"]: score(each["score"]) for each in unit["workings"]["types"]}
            length = measure(unit["length_m"]) or UNKNOWN
            own = [unit["unit"], length, badge(self.scheme.grade(unit["grade"]))]
            return [*own, score(unit["index"]), *map(scores.get, keys)]

        columns = [Column(_("Unit"), 14), Column(_("Length (m)"), 19, "right")]
        columns += [Column(_("Grade"), 13, "center"), Column(_("Index"), 12, "right")]
        columns += [Column(COMPONENTS[key].code, 11, "right") for key in keys]
        return Table(columns, [*map(row, units)])


class _Deru(_Indexed):
    def tiles(self) -> Iterator[Tile]:
        grade, *others = super().tiles()
        yield Tile(_("Worst open finding"), grade.value, grade.note)
        yield from others

    def index_tiles(self) -> Iterator[Tile]:
        yield Tile(_("CI (provisional)"), score(self.result.index), _("Condition index"))
        yield Tile(_("PI (provisional)"), score(self.result.priority_index), _("Priority index"))

    def explanation(self) -> Iterator[Block]:
        worst = self.result.graded
        if worst.is_defect:
            own = [entry.number for entry in self.record.entries if entry.grade.code == worst.code]
            units = [unit["unit"] for unit in self.result.units if unit["grade"] == worst.code]
            said = _("The worst open finding is in %(units)s: %(meaning)s.")
            yield Paragraph(
                sentences(
                    said % {"units": listed(units), "meaning": worst.meaning},
                    own and _("See finding %(numbers)s.") % {"numbers": listed(own)},
                )
            )
        if self.stored.get("partial"):
            yield Paragraph(_("CI and PI rest on the listed items alone."), "alarm")
        if count := self.stored.get("undetermined_r"):
            said = _("R is undetermined in %(count)d of the open defects, and counts as 4.")
            yield Paragraph(said % {"count": count})
        yield from super().explanation()

    def workings(self) -> Iterator[Block]:
        if not (items := self.stored.get("items")):
            return
        method = _(
            "A member scores 100 − 100·D·E·R^a / (16·4^a), with a = %(a)s, and an item the mean of "
            "its members. CI is the weighted mean of the items that were seen. PI takes only an "
            "item's members below %(lower)s if there are any, else those below %(upper)s, else all."
        )
        lower, upper = map(figure, self.stored["bands"])
        used = {"a": figure(self.stored["exponent"]), "lower": lower, "upper": upper}
        yield Paragraph(_("Weights behind the index (provisional)"), "heading")
        yield Paragraph(method % used, "note")
        columns = [*self._type_columns(), Column(_("Worst"), 18, "center")]
        columns += [Column(_("Score for CI"), 22, "right"), Column(_("Score for PI"), 22, "right")]
        rows = [
            (
                *(str(COMPONENTS[each["type"]]), measure(each["weight"])),
                *(each["members"], each["known"]),
                badge(self.scheme.grade(each["worst"])) if each["worst"] else UNKNOWN,
                *(score(each["score"]), score(each["priority_score"])),
            )
            for each in items
        ]
        indices = (score(self.result.index), score(self.result.priority_index))
        yield Table(columns, rows, total=(_("Weighted mean"), *[None] * 4, *indices))

    def grade_columns(self) -> Sequence[Column]:
        return [Column(letter.upper(), 6, "center") for letter in deru.SCALES]

    def grade_cells(self, grade: Grade) -> Sequence[Cell]:
        digits = deru.digits_of(grade.code).values()
        return [None if digit is None else Badge(str(digit), grade.level) for digit in digits]

    def counted_as(self, grade: Grade) -> tuple[Cell, str]:
        if not grade.seen:
            return "E0", str(grade.label)
        return f"D{grade.code[0]}", str(deru.SCALES["d"][1][int(grade.code[0])])

    def worst_first(self, grades: Sequence[Grade]) -> list[Grade]:
        return sorted(grades, key=lambda grade: grade.code.replace("_", " "), reverse=True)

    def legend(self) -> Iterator[Block]:
        columns = [Column("", 50), *(Column(str(digit), 26) for digit in range(5))]
        rows = [(f"{key.upper()} {name}", *means) for key, (name, means) in deru.SCALES.items()]
        yield Table(columns, rows)
        zeros = _(
            "A 0 is a flag, never a score. D = 0 (no such item) and E = 0 (could not be seen) are "
            "left out of the indices. R = 0 counts as 4 until it is judged. U = 0 awaits an "
            "engineer's judgement, and may prove an emergency."
        )
        yield Paragraph(sentences(zeros, _("Four digits together are D, E, R and U.")), "note")


class _AToD(Layout):
    def explanation(self) -> Iterator[Block]:
        if response := self.result.graded.response:
            yield Paragraph(_("Response: %(response)s") % {"response": response})
        yield from super().explanation()

    def workings(self) -> Iterator[Block]:
        numbers: dict[str, list[int]] = {}
        for entry in (each for each in self.record.entries if each.grade.is_defect):
            numbers.setdefault(entry.grade.code, []).append(entry.number)
        if numbers:
            grades = self.worst_first([*map(self.scheme.grade, numbers)])
            columns = [Column(_("Grade"), 14, "center"), Column(_("Meaning"), 46)]
            columns += [Column(_("Response"), 78), Column(_("Finding numbers"), 40)]
            rows = [(badge(g), g.label, g.response, listed(numbers[g.code])) for g in grades]
            yield Paragraph(_("Responses that the findings call for"), "heading")
            yield Table(columns, rows)

    def legend(self) -> Iterator[Block]:
        used = {entry.grade.code for entry in self.record.entries} | {self.result.grade}
        grades = [grade for grade in self.scheme.grades() if grade.meaning or grade.code in used]
        columns = [Column(_("Grade"), 14, "center"), Column(_("Meaning"), 46)]
        columns += [Column(_("Condition"), 62), Column(_("Response"), 56)]
        yield Table(columns, [(badge(g), g.label, g.meaning, g.response) for g in grades])


class _Mlit(Layout):
    def explanation(self) -> Iterator[Block]:
        if self.stored.get("partial") and self.stored["items"]:
            said = _("With no periodic inspection, the grade rests on the listed items alone.")
            yield Paragraph(said, "alarm")
        yield from super().explanation()

    def workings(self) -> Iterator[Block]:
        if not (items := self.stored.get("items")):
            return
        method = _(
            "Each item is counted once in a unit, at its worst. Class I is A with any a, and B "
            "with any b. Class II is A if a reaches %(a_for_A_pct)s per cent of the units, or a "
            "and b %(a_or_b_for_A_pct)s per cent; and B with any a, or if a and b reach "
            "%(a_or_b_for_B_pct)s per cent. Otherwise, and in class III, an item is C; or D if "
            "all are d."
        )
        shares = {key: figure(value) for key, value in self.stored["shares_pct"].items()}
        yield Paragraph(_("Items behind the grade (provisional)"), "heading")
        yield Paragraph(sentences(self.scheme.settings.description, method % shares), "note")
        columns = [
            Column(_("Component"), 70),
            Column(pgettext("of an item", "Class"), 20, "center"),
        ]
        columns += [*(Column(k, 16, "right") for k in "abcd"), Column(_("Grade"), 24, "center")]
        rows = [
            (
                *(str(COMPONENTS[each["type"]]), each["class"]),
                *(each["counts"][letter] for letter in "abcd"),
                badge(self.scheme.overall(each["grade"])),
            )
            for each in sorted(items, key=lambda each: (each["grade"], each["class"]))
        ]
        yield Table(columns, rows)

    def legend(self) -> Iterator[Block]:
        yield from super().legend()
        said = _("Small letters grade a finding or a unit; capitals, an item or the facility.")
        yield Paragraph(said, "note")


_LAYOUTS: dict[str, type[Layout]] = {"harbour": _Harbour, "deru": _Deru, "ad": _AToD, "mlit": _Mlit}


def layout_of(record: Record) -> Layout:
    return _LAYOUTS.get(record.scheme.name, Layout)(record)
