from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    method: str = ""
    """The two measurements behind a ratio, or whatever else explains the value."""

    @property
    def met(self) -> bool:
        low = self.at_least is None or self.value >= self.at_least
        return low and (self.at_most is None or self.value <= self.at_most)

    def __str__(self) -> str:
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        target = ", ".join(f"{words} {bound:.4g}" for words, bound in bounds if bound is not None)
        verdict = ("met" if self.met else "MISSED") if target else ""
        value = f"{self.value:,}" if isinstance(self.value, int) else f"{self.value:.3f}"
        return f"| {self.work} | {value} | {target} | {verdict} | {self.method} |"
