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
        from django.core.management import call_command

        django.setup()
        from django.contrib.auth.models import User

        import ecotriage.celery  # noqa: F401

        call_command("migrate", verbosity=0)
        yield User.objects.create_user("analyst")
