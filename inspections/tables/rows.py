"""One row of a `findings` file to one unsaved finding, with its unit and its component."""

from collections.abc import Sequence
from functools import cache, partial

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets import catalogue, unit_templates
from assets.choices import USUAL_TYPES, BridgePart, Kind
from assets.codes import WHOLE_BRIDGE, bridge_part, unit_code
from assets.models import Asset, Component, Unit
from assets.tables.base import RegisterLoader, grouped
from core import bulk
from core.tables.cells import says_unknown
from core.tables.headings import unit_named
from core.tables.notation import BadCell, Notation
from core.tables.reader import Row
from core.text import fold
from inspections.locations import member_number, read_location
from inspections.models import MEASUREMENTS, QUANTITIES, Finding, Inspection
from inspections.tables.columns import ANY_UNIT, LOADED, MEASURES, Bare, Quantity, not_one_of
from inspections.tables.stored import Components
from ratings.schemes import SCHEMES, deru
from ratings.schemes.base import Scheme

_COLUMN_OF = {"type": "component", "number": "member", "reference": "id", "code": "unit"}
_CONVERTED = [column for column in LOADED if column.name in ("area_m2", "length_m")]
_SIZES = {*QUANTITIES, *MEASUREMENTS}
_COPIED = {"defect", "location", "grade", "notes", *_SIZES}


class FindingReader:
    """Reads the rows of one asset. It marks bad rows and writes nothing."""

    def __init__(
        self, loader: RegisterLoader, asset: Asset, rows: Sequence[Row], stored: Components
    ) -> None:
        self.loader, self.table, self.asset, self._stored = loader, loader.table, asset, stored
        self._unit_named = cache(partial(loader.unit_of, asset))
        self._components: dict[tuple[str, str, int], Component] = {}
        for row in rows:
            self._name_component(row)
            if asset.kind == Kind.BRIDGE and "component" in row.values and "unit" not in row.values:
                row.values["unit"] = self._unit_meant(row)
        with_units = [row for row in rows if "unit" in row.values]
        for same in grouped(with_units, lambda row: self._unit(row).code):
            unit = self._unit(same[0])
            if unit.pk is None and not asset.implies_unit(unit.code):
                self._prepare_new_unit(unit, same)

    def read(self, row: Row, inspection: Inspection) -> Finding | None:
        """The row's finding. None if it is bad, or only says that nothing was found."""
        try:
            _take_grade(row, SCHEMES[inspection.scheme])
            if self._says_nothing_found(row, inspection):
                return None
            self._apply_unit(row)
            _take_quantity(row)
            given = {name: row.values[name] for name in row.values.keys() & _COPIED}
            finding = bulk.new(Finding, reference=row.values.get("id", "-"), **given)
            finding.inspection, finding.component = inspection, self._component(row)
            finding.clean()
            self.loader.check_fields(finding, ("reference", *given.keys() - {"defect"}))
        except ValidationError as error:
            renamed = {_COLUMN_OF.get(name, name): e for name, e in error.error_dict.items()}
            self.table.fail_fields(row, ValidationError(renamed))
        if row.bad:
            return None
        self._note_doubts(row, finding)
        return finding

    def _apply_unit(self, row: Row) -> None:
        """On a row with no quantity, the unit beside it is that of its length or its area."""
        values = row.values
        unit = "" if "quantity" in values else values.get("quantity_unit", "")
        for column in _CONVERTED:
            if type(amount := values.get(column.name)) is not Bare:
                continue
            values[column.name] = float(amount)
            if not unit or says_unknown(unit) or unit == "式":  # a lump sum
                continue
            measure = MEASURES[column.name]
            if fold(unit) in ANY_UNIT and fold(unit) not in measure.units:
                continue  # it is another measure's
            try:
                values[column.name] = measure.in_unit(unit).read(float(amount), Notation())
            except BadCell as error:
                raise ValidationError({"quantity_unit": str(error)}) from error
            if values[column.name] != amount and unit_named(
                self.table.headings[column.name], column
            ):
                cause = _("This differs from the unit in the heading of %(column)s.")
                raise ValidationError({"quantity_unit": cause % {"column": column.name}})

    def _says_nothing_found(self, row: Row, inspection: Inspection) -> bool:
        if "unit" in row.values and "component" in row.values:
            return False
        missing = [name for name in ("unit", "component") if name not in row.values]
        if len(missing) == 2 and row.values["grade"] == SCHEMES[inspection.scheme].sound:
            return True
        raise ValidationError(dict.fromkeys(missing, _("This cell must not be blank.")))

    def _name_component(self, row: Row) -> None:
        if text := row.values.pop("component", None):
            if named := catalogue.find_component(text, self.asset.kind):
                row.values["component"] = named
            else:
                keys = unit_templates.possible_components(self.asset.kind)
                cause = not_one_of(text, (catalogue.COMPONENTS[key] for key in keys))
                self.table.fail(row, "component", cause)

    def _unit_meant(self, row: Row) -> str:
        """For a bridge's row with no unit: the one that its location names, or the only span."""
        named = unit_code(row.values.get("location", ""), Kind.BRIDGE)
        if bridge_part(named):
            del row.values["location"]
            return named
        on_spans = unit_templates.template(Kind.BRIDGE, BridgePart.SPAN)
        only_span = self.asset.spans == 1 and on_spans.get(row.values["component"].type.key)
        return "S1" if only_span else WHOLE_BRIDGE

    def _unit(self, row: Row) -> Unit:
        return self._unit_named(row.values["unit"])

    def _component(self, row: Row) -> Component:
        unit, named = self._unit(row), row.values["component"]
        stated = (named.number, row.values.get("member"))
        number = member_number(named.type.key, row.values.get("location", ""), *stated)
        key = (unit.code, named.type.key, number)
        if key not in self._components:
            component = self._stored.get((unit.pk, named.type.key, number))
            component = component or bulk.new(Component, type=named.type.key, number=number)
            component.unit = unit
            self.loader.check_fields(component, ["number"])
            component.clean()
            self._components[key] = component
        return self._components[key]

    def _prepare_new_unit(self, unit: Unit, rows: list[Row]) -> None:
        try:
            if self.asset.spans and unit.part_label:
                cause = _("%(asset)s has %(spans)d spans, so it has no unit “%(unit)s”.")
                details = {"asset": self.asset.code, "spans": self.asset.spans, "unit": unit.code}
                raise ValidationError(cause % details)
            if not self.loader.may_create_at(self.asset.site):
                details = {"asset": self.asset.code, "unit": rows[0].values["unit"]}
                cause = _("%(asset)s has no unit “%(unit)s”.") % details
                raise ValidationError(f"{cause} {self.loader.how_to_create()}")
            self.loader.check_fields(unit, ["code"])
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
        if finding.departs_from_suggestion:
            cause = _("The measurements suggest %(suggested)s. The grade given is kept.")
            self.table.warn(row, "", cause % {"suggested": finding.suggested_grade})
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
        for structure_type in (*USUAL_TYPES.get(asset.kind, ()), asset.structure_type)
        if structure_type and keys <= unit_templates.template(asset.kind, structure_type).keys()
    }
    if asset.structure_type in fitting and not any(each.structure_type for each in named):
        return ""
    if len(fitting) > 1:
        fitting &= {each.structure_type for each in named}
    return fitting.pop() if len(fitting) == 1 else ""


def _take_grade(row: Row, scheme: Scheme) -> None:
    """Put the grade's code in `grade`, whether it is written there or in D, E, R and U."""
    filled = [letter for letter in deru.SCALES if letter in row.values]
    if filled and scheme.name != deru.Deru.name:
        cause = _("The scheme %(scheme)s takes a grade, not D, E, R and U.")
        raise ValidationError({filled[0]: cause % {"scheme": scheme.name}})
    codes = {deru.code_of(*map(row.values.get, deru.SCALES))} if filled else set()
    try:
        if "grade" in row.values:
            codes.add(scheme.grade(row.values["grade"]).code)
    except ValidationError as error:
        by_default = "scheme" not in row.values and not filled
        hint = _("For another scheme, name it (--scheme).") if by_default else ""
        raise ValidationError({"grade": " ".join([*error.messages, hint]).strip()}) from error
    if len(codes) != 1:
        cause = _("This differs from the D, E, R and U given with it.")
        raise ValidationError({"grade": cause if codes else _("This cell must not be blank.")})
    row.values["grade"] = codes.pop()


def _take_quantity(row: Row) -> None:
    """Move a quantity to the column of its measure. A quantity of 0 is one not measured."""
    measure, amount = row.values.pop("quantity", ("", None))
    unit = fold(row.values.pop("quantity_unit", ""))
    if amount and unit and not measure:
        try:
            measure, amount = Quantity(ANY_UNIT).read(f"{amount:.15f} {unit}", Notation(".")) or (
                "",
                0,
            )
        except BadCell as error:
            raise ValidationError({"quantity_unit": str(error)}) from error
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
    for name in row.values.keys() & _SIZES:
        if row.values[name] == 0:
            del row.values[name]
