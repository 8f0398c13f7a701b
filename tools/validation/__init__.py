"""Checks of the product against real recordings, one module a data set or a method."""
