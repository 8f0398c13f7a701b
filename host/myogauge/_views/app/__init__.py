"""The app: people, recording, review and reports, for a browser on the same computer."""

from .server import private_link, serve_app

__all__ = ["private_link", "serve_app"]
