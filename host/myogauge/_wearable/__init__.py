"""The wearable from the host's side, real or simulated."""
