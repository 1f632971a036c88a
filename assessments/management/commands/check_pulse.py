import socket

from django.core.management.base import BaseCommand, CommandError, CommandParser

from assessments.models import Pulse


class Command(BaseCommand):
    help = "Fail unless this machine's worker on a queue, or the scheduler's tick, was seen lately."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("queue", choices=["runs", "housekeeping", Pulse.TICK])

    def handle(self, *args: str, queue: str, **options: object) -> None:
        pulses = Pulse.objects.filter(queue=queue)
        if queue != Pulse.TICK:
            pulses = pulses.filter(name__endswith=f"@{socket.gethostname()}")
        if not any(pulse.is_recent for pulse in pulses):
            raise CommandError(f"There is no recent sign of life from “{queue}”.")
