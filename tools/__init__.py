"""Set-up, build, benchmark and validation commands. None of this is installed."""
