"""A recording as it happens: collecting, guiding and the live state."""
