"""What a trunk's stresses and loads are judged against."""

from typing import Literal

from myogauge._core.errors import InputError

Verdict = Literal["over", "under", "undecided"]

NIOSH_LIMIT_N = 3400.0
PHYSIOLOGICAL_N_CM2 = (35.0, 100.0)
_HEAVIEST_KG = 1000


def check_mass(mass_kg: float, of: str) -> None:
    if not 0 <= mass_kg <= _HEAVIEST_KG:
        raise InputError(f"The {of}'s mass is {mass_kg:g} kg. Give 0 to {_HEAVIEST_KG}.")


def verdict_of(least_n: float, most_n: float) -> Verdict:
    """Of a peak compression that is only known to lie between these."""
    if least_n > NIOSH_LIMIT_N:
        return "over"
    return "under" if most_n <= NIOSH_LIMIT_N else "undecided"
