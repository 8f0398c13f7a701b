"""The Python API: it checks and converts what a program gives, and calls the wings below."""
