"""Django on a database of the benchmark's own."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from django.contrib.auth.models import User


@contextmanager
def scratch_installation() -> Iterator["User"]:
    """On SQLite, in a temporary folder. Yields a user."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            ECOTRIAGE_DATA=folder, DJANGO_SETTINGS_MODULE="ecotriage.settings", DATABASE_URL="", REDIS_URL=""
        )
        import django

        django.setup()
        from django.contrib.auth.models import User

        import ecotriage.celery  # noqa: F401
        from ecotriage import schema

        schema.migrate()
        yield User.objects.create_user("analyst")
