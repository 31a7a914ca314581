"""What the native part needs to know of a ring, and what translates that ring's polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from ._native import Form


@dataclass(frozen=True)
class RingDescription:
    variables: list[str]
    order: str
    characteristic: int
    # The parameters, or the generator of a number field.
    symbols: list[str]
    # That of the generator: numerators and denominators, constant first. It is empty if there is none.
    minimal_polynomial: list[tuple[int, int]] = field(default_factory=list)


class Codec(Protocol):
    """Translates between the caller's polynomials and those that cross."""

    ring: RingDescription
    gens: tuple[Any, ...]
    # The polynomials that it was made from.
    generators: list[Any]
    form: Form

    def encode(self, polys: Sequence[Any]) -> list[Any]: ...

    def decode(self, written: Any) -> Any: ...
