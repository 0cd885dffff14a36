"""How a method refuses. `seismic.ground.wording` puts a refusal into the reader's language."""

import math
from typing import Any


class MethodError(ValueError):
    """The input has no answer. `code` names the cause, and `arguments` fill its message."""

    def __init__(self, code: str, /, **arguments: Any) -> None:
        super().__init__(code)
        self.code, self.arguments = code, arguments

    def __str__(self) -> str:
        given = ", ".join(f"{name}={value}" for name, value in self.arguments.items())
        return f"{self.code} ({given})" if given else self.code


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not (math.isfinite(value) and value > 0):
            raise MethodError("not_positive", name=name)


def require_between(low: float, high: float, **values: float | None) -> None:
    """Values that are None are unknown, and pass."""
    for name, value in values.items():
        if value is not None and not low <= value <= high:
            raise MethodError("out_of_range", name=name, low=low, high=high)
