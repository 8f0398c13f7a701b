"""When a prescribed set is over. The wearable's motor and the host's cue both ask here."""

LIMITS = ("reps", "duration_s", "level", "mf_drop", "reps_left")


def limit_reached(
    limits: dict[str, float], values: tuple[float | None, ...], is_fatigued: bool
) -> str | None:
    """The first of ``limits`` that ``values``, in the order of ``LIMITS``, have reached."""
    for name, value in zip(LIMITS, values):
        # Without the verdict, a level or an MF drop may be only noise.
        if name not in limits or value is None or (name in LIMITS[2:4] and not is_fatigued):
            continue
        # A forecast counts as it is shown: in whole repetitions.
        if value < limits[name] + 0.5 if name == "reps_left" else value >= limits[name]:
            return name
    return None
