"""Guided protocols: prompts, countdowns and rests, each ending in a saved result."""
