"""Work on stored recordings, the same for the command line and for the Python API."""
