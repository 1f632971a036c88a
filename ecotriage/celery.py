"""The Celery app, and the care that the embedded broker needs."""

import os
import sqlite3
from contextlib import closing

from celery import Celery
from django.conf import settings
from kombu.transport.sqlalchemy import Transport

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ecotriage.settings")
# Django's checks would load every page, and with them matplotlib, into processes that serve none.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

RUNS, HOUSEKEEPING = "runs", "housekeeping"
# This transport hands its options to SQLAlchemy, which rejects `polling_interval`.
Transport.polling_interval = 0.1

app = Celery("ecotriage")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["assessments"])
app.set_default()


@app.on_after_finalize.connect
def schedule_housekeeping(sender: Celery, **_: object) -> None:
    tick = settings.TICK_SECONDS
    # Ticks that piled up while no worker ran are dropped: one does the work of all.
    options = {"queue": HOUSEKEEPING, "expires": 6 * tick}
    sender.add_periodic_task(tick, sender.signature("assessments.tick"), name="tick", **options)
    if settings.BROKER_FILE:
        sender.add_periodic_task(6 * tick, sender.signature("ecotriage.prune_broker"), name="prune", **options)


@app.task(name="ecotriage.prune_broker")
def prune_broker() -> None:
    """The embedded broker keeps every message that it has delivered."""
    if settings.BROKER_FILE:
        with closing(sqlite3.connect(settings.BROKER_FILE, timeout=10)) as broker, broker:
            broker.execute("DELETE FROM kombu_message WHERE NOT visible")


def prepare_embedded_broker() -> None:
    """Processes that all open a new broker file at once race to make its tables and queues."""
    if not settings.BROKER_FILE:
        return
    with closing(sqlite3.connect(settings.BROKER_FILE)) as broker:
        broker.execute("PRAGMA journal_mode=WAL")
    with app.connection_for_write() as connection:
        for queue in (RUNS, HOUSEKEEPING):
            connection.default_channel.queue_declare(queue)
