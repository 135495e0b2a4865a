"""The database backend used without DATABASE_URL: a PostgreSQL in the data folder, started on first use."""

from typing import Any

from django.conf import settings
from django.db.backends.postgresql import base

from portal.db.postgres.server import APPLICATION, PORT, server


class DatabaseWrapper(base.DatabaseWrapper):
    def get_connection_params(self) -> dict[str, Any]:
        sockets = server(settings.DATA_DIR).socket_folder()
        return {
            **super().get_connection_params(),
            "host": sockets,
            "port": PORT,
            "application_name": APPLICATION,
        }
