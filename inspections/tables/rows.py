"""One row of a `findings` file to one unsaved finding, with its unit and its component."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets import catalogue
from assets.choices import STRUCTURE_TYPES
from assets.models import Asset, Component, Unit
from assets.tables.base import RegisterLoader, grouped
from core.tables.reader import Row
from inspections.locations import member_number, read_location
from inspections.models import QUANTITIES, Finding, Inspection
from ratings.schemes import SCHEMES

_COLUMN_OF = {"type": "component", "number": "member", "reference": "id", "code": "unit"}
_COPIED = ("defect", "location", "grade", "notes", *QUANTITIES)


class FindingReader:
    """Reads the rows of one asset. It marks bad rows and writes nothing."""

    def __init__(self, loader: RegisterLoader, asset: Asset, rows: Sequence[Row]) -> None:
        self.loader, self.table, self.asset = loader, loader.table, asset
        stored = Component.objects.filter(unit__asset=asset).order_by() if asset.pk else ()
        self._stored = {(each.unit_id, each.type, each.number): each for each in stored}
        self._components: dict[tuple[str, str, int], Component] = {}
        with_units = [row for row in rows if "unit" in row.values]
        for same in grouped(with_units, lambda row: self._unit(row).code):
            if self._unit(same[0]).pk is None:
                self._prepare_new_unit(self._unit(same[0]), same)

    def read(self, row: Row, inspection: Inspection) -> Finding | None:
        """The row's finding. None if it is bad, or only says that nothing was found."""
        try:
            if self._says_nothing_found(row, inspection):
                return None
            _take_quantity(row)
            values = {name: row.values[name] for name in _COPIED if name in row.values}
            finding = Finding(inspection=inspection, **values)
            finding.reference = row.values.get("id", "-")
            finding.component = self._component(row)
            finding.clean()
            finding.clean_fields(exclude=["inspection", "component", "defect"])
        except ValidationError as error:
            renamed = {_COLUMN_OF.get(name, name): e for name, e in error.error_dict.items()}
            self.table.fail_fields(row, ValidationError(renamed))
        if row.bad:
            return None
        self._note_doubts(row, finding)
        return finding

    def _says_nothing_found(self, row: Row, inspection: Inspection) -> bool:
        if filled := [letter for letter in "deru" if letter in row.values]:
            raise ValidationError({filled[0]: _("The harbour scheme takes a grade, not D.E.R.&U.")})
        missing = [name for name in ("unit", "component") if name not in row.values]
        if len(missing) == 2 and row.values["grade"] == SCHEMES[inspection.scheme].sound:
            return True
        if missing:
            raise ValidationError(dict.fromkeys(missing, _("This cell must not be blank.")))
        return False

    def _unit(self, row: Row) -> Unit:
        return self.loader.unit_of(self.asset, row.values["unit"])

    def _component(self, row: Row) -> Component:
        unit, named = self._unit(row), row.values["component"]
        stated = (named.number, row.values.get("member"))
        number = member_number(named.type.key, row.values.get("location", ""), *stated)
        key = (unit.code, named.type.key, number)
        if key not in self._components:
            component = self._stored.get((unit.pk, named.type.key, number))
            component = component or Component(type=named.type.key, number=number)
            component.unit = unit
            component.clean_fields(exclude=["unit", "type"])
            component.clean()
            self._components[key] = component
        return self._components[key]

    def _prepare_new_unit(self, unit: Unit, rows: list[Row]) -> None:
        try:
            if not self.loader.may_create_at(self.asset.site):
                details = {"asset": self.asset.code, "unit": rows[0].values["unit"]}
                cause = _("%(asset)s has no unit “%(unit)s”.") % details
                raise ValidationError(f"{cause} {self.loader.how_to_create()}")
            unit.clean_fields(exclude=["asset"])
        except ValidationError as error:
            for row in rows:
                self.table.fail(row, "unit", " ".join(error.messages))
        else:
            named = [row.values["component"] for row in rows if "component" in row.values]
            unit.structure_type = _type_shown(self.asset, named)

    def _note_doubts(self, row: Row, finding: Finding) -> None:
        definition = finding.component.definition
        if doubt := read_location(finding.location, definition.key).doubt(
            finding.location, definition
        ):
            self.table.warn(row, "location", doubt)
        if measure := finding.missing_measure:
            cause = _("There is no %(measure)s, so the repair cannot be priced.")
            self.table.warn(row, "", cause % {"measure": measure})
        if finding.defect and finding.defect not in definition.defects:
            cause = _("%(defect)s is unusual for %(component)s. It is kept.")
            details = {"defect": catalogue.DEFECTS[finding.defect], "component": definition}
            self.table.warn(row, "defect", cause % details)


def _type_shown(asset: Asset, named: Sequence[catalogue.NamedComponent]) -> str:
    """The structure type of a new unit, where its components leave no doubt. Else blank."""
    keys = {each.type.key for each in named}
    fitting = {
        structure_type
        for structure_type in STRUCTURE_TYPES[asset.kind]
        if keys <= catalogue.template(asset.kind, structure_type).keys()
    }
    if asset.structure_type in fitting and not any(each.structure_type for each in named):
        return ""
    if len(fitting) > 1:
        fitting &= {each.structure_type for each in named}
    return fitting.pop() if len(fitting) == 1 else ""


def _take_quantity(row: Row) -> None:
    """Move a quantity to the column of its measure. A quantity of 0 is one not measured."""
    measure, amount = row.values.pop("quantity", ("", None))
    if amount and not measure:
        defect = catalogue.DEFECTS.get(row.values.get("defect", ""))
        if defect is None or defect.measure != "count" or amount != int(amount):
            raise ValidationError({"quantity": _("Give the quantity its unit: m2, m or 個.")})
        measure, amount = "count", int(amount)
    if amount and amount < 0:
        raise ValidationError({"quantity": _("A quantity cannot be negative.")})
    if amount and row.values.setdefault(measure, amount) != amount:
        cause = _("This differs from the row's %(column)s.") % {"column": measure}
        raise ValidationError({"quantity": cause})
    for name in QUANTITIES:
        if row.values.get(name) == 0:
            del row.values[name]
