import os
import re

from tests.security.routes import ARGUMENTS, address

EXAMPLES = int(os.environ.get("CAISSON_FUZZ_EXAMPLES", 2))
SEED = int(os.environ.get("CAISSON_FUZZ_SEED", 2014))


def route_of(path, ids):
    """The name of the route that a path of the schema describes."""
    shape = re.sub(r"\\\{\w+\\\}", "[^/]+", re.escape(path))
    return next(
        name
        for name, arguments in ARGUMENTS.items()
        if name.startswith("api:")
        and len(arguments) == path.count("{")
        and re.fullmatch(shape, address(name, ids))
    )
