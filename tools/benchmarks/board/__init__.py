"""The installer's files in a Pico's heap, on a MicroPython that the caller supplies."""
