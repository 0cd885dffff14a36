"""Defaults that an administrator can change: weights, templates, limits.

The shipped values come from the apps' data files. The database holds only what differs from them,
so a later release can correct a default that nobody has changed.
"""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache, partial, wraps
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.http import HttpRequest, HttpResponse
from django.utils.functional import Promise
from django.utils.translation import gettext as _

from core import changes
from core.access import Actor, require_administrator
from core.errors import Conflict
from core.models import Setting

Values = Mapping[str, Any]
_Result = TypeVar("_Result")

#: Sent, in the transaction, with `group` and `actor`, once a group's values have changed.
changed = Signal()


@dataclass(frozen=True)
class Parameter:
    key: str
    label: str | Promise
    shipped: Any  # a JSON value
    field: Callable[..., forms.Field]  # checks a value, from the page and from the API
    section: str | Promise = ""
    provisional: bool = True  # no source at hand confirms the shipped value


@dataclass(frozen=True)
class Group:
    """Parameters that are edited together, on one page."""

    key: str
    topic: str | Promise  # the heading under which it is listed
    label: str | Promise
    description: str | Promise
    parameters: Sequence[Parameter]
    check: Callable[[Values], None] | None = None  # of the values together

    def shipped(self) -> dict[str, Any]:
        return {each.key: each.shipped for each in self.parameters}

    def values(self) -> Values:
        """The values in force."""
        state = _in_force()
        if self.key not in state.memos:
            state.memos[self.key] = {**self.shipped(), **state.stored.get(self.key, {})}
        return state.memos[self.key]


groups: dict[str, Group] = {}


def register(group: Group) -> Group:
    groups[group.key] = group
    return group


def number(low: float, high: float, *, required: bool = True) -> Callable[..., forms.Field]:
    return partial(forms.FloatField, min_value=low, max_value=high, required=required)


def choice(options: Any, *, required: bool = True) -> Callable[..., forms.Field]:
    return partial(forms.ChoiceField, choices=options, required=required)


@transaction.atomic
def save(actor: Actor, group: Group, given: Values, version: int | None = None) -> None:
    """Change the values given. `version` is the one that the editor saw: 0 if none was stored."""
    require_administrator(actor)
    stored = Setting.objects.select_for_update().filter(group=group.key).first()
    if version is not None and version != (stored.version if stored else 0):
        raise Conflict
    setting, shipped = stored or Setting(group=group.key), group.shipped()
    values = shipped | setting.values | _checked(group, given)
    if group.check:
        group.check(values)
    differing = {key: values[key] for key in shipped if values[key] != shipped[key]}
    if differing != setting.values:
        setting.values = differing
        changes.save(actor, setting)
        if pin := _pin.get():
            pin.clear()
        changed.send(Group, group=group, actor=actor)


def _checked(group: Group, given: Values) -> dict[str, Any]:
    fields = {each.key: each.field() for each in group.parameters}
    values, errors = {}, {}
    for key, value in given.items():
        try:
            if key not in fields:
                raise ValidationError(_("There is no such field."))
            if isinstance(value, bool | list | dict):
                raise ValidationError(_("Enter a valid value."))
            values[key] = fields[key].clean(value)
        except ValidationError as error:
            errors[key] = error
    if errors:
        raise ValidationError(errors)
    return values


@dataclass
class _State:
    """One state of all the settings, and whatever has been worked out from it."""

    stored: Mapping[str, Values]
    memos: dict[Any, Any] = field(default_factory=dict)


_pin: ContextVar[list[_State] | None] = ContextVar("parameters", default=None)


def pinned() -> AbstractContextManager[None]:
    """Read the settings once, when first needed, and keep to them throughout this block.

    Requests, jobs, loads and exports are pinned. Elsewhere every use reads the database.
    """
    return _keeping([])


@contextmanager
def _keeping(pin: list[_State]) -> Iterator[None]:
    token = _pin.set(pin)
    try:
        yield
    finally:
        _pin.reset(token)


def are_current() -> bool:
    """Whether the pinned settings are still those in the database."""
    return _in_force().stored == _read().stored


def derived(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Like `functools.cache`, for a function whose result depends on the settings."""

    @wraps(function)
    def remembered(*arguments: Any) -> _Result:
        state, key = _in_force(), (function, arguments)
        if key not in state.memos:
            with _keeping([state]):  # or a change in mid-call would be kept under the old state
                state.memos[key] = function(*arguments)
        return state.memos[key]

    return remembered


def middleware(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    def pinning(request: HttpRequest) -> HttpResponse:
        with pinned():
            return respond(request)

    return pinning


def _in_force() -> _State:
    pin = _pin.get()
    if pin is None:
        return _read()
    if not pin:
        pin.append(_read())
    return pin[0]


def _read() -> _State:
    stored = dict(Setting.objects.values_list("group", "values"))
    return _state_of(json.dumps(stored, sort_keys=True))


@lru_cache(maxsize=4)
def _state_of(stored: str) -> _State:
    return _State(json.loads(stored))
