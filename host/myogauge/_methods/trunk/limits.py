"""What a trunk's stresses and loads are judged against."""

NIOSH_LIMIT_N = 3400.0
PHYSIOLOGICAL_N_CM2 = (35.0, 100.0)
