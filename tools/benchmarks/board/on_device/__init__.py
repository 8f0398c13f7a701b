"""What runs on MicroPython beside the firmware."""
