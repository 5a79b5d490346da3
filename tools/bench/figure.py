"""One row of the bench's tables."""

import math
from dataclasses import dataclass
from typing import NamedTuple

HEADING = "| Work | Emulated | Estimate | Target | Limit |\n|---|---|---|---|---|"


class Timed(NamedTuple):
    """A figure that depends on the CPU: as emulated, and with flash-cache misses charged."""

    emulated: float
    estimate: float


@dataclass(frozen=True)
class Figure:
    """`limit` is what the wire allows."""

    work: str
    value: float | Timed
    unit: str
    at_most: float = math.inf
    at_least: float = 0
    estimate_at_least: float = 0
    limit: str = ""

    @property
    def met(self) -> bool:
        emulated, estimate = self._values
        in_range = self.at_least <= emulated <= self.at_most
        return in_range and (estimate or 0) >= self.estimate_at_least

    @property
    def _values(self) -> tuple[float, float | None]:
        return self.value if isinstance(self.value, Timed) else (self.value, None)

    def __str__(self) -> str:
        targets = [f"at most {self.at_most:g}"] if self.at_most < math.inf else []
        targets += [f"at least {self.at_least:g}"] if self.at_least else []
        targets += [f"{self.estimate_at_least:g} by the estimate"] if self.estimate_at_least else []
        target = ", ".join(targets) + ("" if self.met else " **missed**")
        values = ["" if value is None else f"{value:.4g} {self.unit}" for value in self._values]
        return f"| {' | '.join([self.work, *values, target, self.limit])} |"
