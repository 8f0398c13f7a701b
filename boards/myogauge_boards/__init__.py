"""One folder a board: its pins, its front end and its wiring. Private to Myogauge."""
