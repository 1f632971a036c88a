"""Bringing the database up to date."""

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder


def migrate() -> None:
    if connection.vendor == "sqlite" and not connection.introspection.table_names():
        _create_from_models()
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _create_from_models() -> None:
    """Many times quicker than replaying every migration, and whole or not at all. A test holds the two alike."""
    migrations = MigrationLoader(None).graph.nodes
    with connection.schema_editor() as editor:
        editor.create_model(MigrationRecorder.Migration)
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        applied = [MigrationRecorder.Migration(app=app, name=name) for app, name in migrations]
        MigrationRecorder.Migration.objects.bulk_create(applied)
