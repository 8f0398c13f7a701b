"""Drivers for the chips and parts that a board may have. The board passes in buses and pins."""
