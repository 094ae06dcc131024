"""How a model's result prints itself."""

from dataclasses import fields


class Report:
    """For a dataclass: one line for each of its numbers."""

    def __repr__(self) -> str:
        values = {f.name: getattr(self, f.name) for f in fields(self)}  # type: ignore[arg-type]
        return lines({n: v for n, v in values.items() if isinstance(v, int | float)})


def lines(numbers: dict[str, float]) -> str:
    width = max(20, *map(len, numbers))
    return "\n".join(
        f"{name:<{width}} {value:,{'d' if isinstance(value, int) else '.3f'}}"
        for name, value in numbers.items()
    )
