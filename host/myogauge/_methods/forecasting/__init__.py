"""Fitting the models and profiles that the signal chain evaluates."""
