"""Following the members of one component type in one unit from one inspection to the next."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import zip_longest
from typing import NamedTuple

SOUND = 1


class Seen(NamedTuple):
    """The members as an inspection left them. Those that it does not list are sound."""

    known: int
    numbered: Mapping[int, int] = {}  # the grade of each that has a defect, by its number
    unnumbered: Sequence[int] = ()  # the grades of defects on members that are not told apart

    @property
    def defective(self) -> list[int]:
        return sorted([*self.numbered.values(), *self.unnumbered], reverse=True)


def followed(before: Seen, after: Seen, repaired: Set[int]) -> Counter[tuple[int, int]]:
    """How many members went from one grade to another, but for those that were repaired.

    Members that are not told apart are paired worst with worst. After a repair among them nothing
    says which was which, so all are left out.
    """
    pairs: Iterable[tuple[int, int]]
    if before.unnumbered or after.unnumbered:
        if repaired:
            return Counter()
        pairs = zip_longest(before.defective, after.defective, fillvalue=SOUND)
    else:
        numbers = {*before.numbered, *after.numbered} - repaired
        pairs = ((before.numbered.get(n, SOUND), after.numbered.get(n, SOUND)) for n in numbers)
    counts = Counter(pairs)
    if (sound := min(before.known, after.known) - len(repaired) - counts.total()) > 0:
        counts[SOUND, SOUND] += sound
    return counts
