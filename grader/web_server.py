"""gunicorn, configured here alone: its own command would import from the current folder."""

from django.core.handlers.wsgi import WSGIHandler
from gunicorn.app.base import BaseApplication

THREADS = 8


class WebServer(BaseApplication):
    def __init__(self, application: WSGIHandler, bind: str, processes: int) -> None:
        self._application = application
        self._options = {
            "bind": bind,
            "workers": processes,
            "threads": THREADS,
            "control_socket_disable": True,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIHandler:
        return self._application
