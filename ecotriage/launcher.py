"""`ecotriage start`: prepares the data, then keeps the web server, the workers and beat running."""

import argparse
import os
import signal
import socket
import sys
import time
import urllib.request
from collections.abc import Callable

from assessments.kit.problems import InputError
from ecotriage.datafolder import data_folder, sole_use
from ecotriage.supervisor import Supervisor

HOST = "127.0.0.1"
START_SECONDS = 120


def start(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    parser.add_argument("--demo", action="store_true", help="load an illustrative assessment, once")
    parser.add_argument("--port", type=_port, default=8000, help="default: %(default)s")
    return _start


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError("must be a number from 1 to 65535")
    return int(text)


def _start(arguments: argparse.Namespace) -> None:
    with sole_use(data_folder()):
        _serve(arguments)


def _serve(arguments: argparse.Namespace) -> None:
    _check_port(arguments.port)
    if os.name == "posix" and os.geteuid() == 0:
        print("warning: Ecotriage is running as root. An ordinary account is safer.", file=sys.stderr)
    address = f"http://{HOST}:{arguments.port}"
    os.environ.setdefault("ECOTRIAGE_URL", address)
    _on_stop_signals(signal.default_int_handler)
    supervisor = Supervisor()
    try:
        _prepare()
        supervisor.add(["worker"])
        if arguments.demo:
            _load_demo()
        supervisor.add(["web", HOST, str(arguments.port)])
        _wait_until_ready(address, supervisor)
        # No page waits for these, so they do not compete with the web server's start.
        for role in ("housekeeping", "beat"):
            supervisor.add([role])
        _announce(address)
        while True:
            supervisor.restart_stopped()
            time.sleep(0.2)
    except KeyboardInterrupt:
        _on_stop_signals(signal.SIG_IGN)
        print("Stopping Ecotriage.", file=sys.stderr)
    finally:
        supervisor.stop()


def _on_stop_signals(handler: Callable[..., object] | signal.Handlers) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        raise InputError(f"Port {port} cannot be used: {reason}. Choose another with --port.") from error


def _prepare() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ecotriage.settings")
    import django
    from django.db import OperationalError, connection

    django.setup()
    from assessments.runs import recovery
    from ecotriage import schema
    from ecotriage.celery import prepare_embedded_broker

    print("Preparing the database.", file=sys.stderr)
    try:
        schema.migrate()
    except OperationalError as error:
        raise InputError(f"The database cannot be opened: {error}") from error
    prepare_embedded_broker()
    if connection.vendor == "sqlite":
        # This launcher holds the only workers, so nothing marked as running still is.
        recovery.release_abandoned(lease_seconds=0)


def _load_demo() -> None:
    from assessments.home.demo import load_demo

    load_demo(report=lambda step: print(step, file=sys.stderr))


def _wait_until_ready(address: str, supervisor: Supervisor) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        supervisor.restart_stopped()
        try:
            direct.open(f"{address}/healthz", timeout=5).close()
            return
        except OSError:
            time.sleep(0.2)
    raise SystemExit(f"error: The web server did not answer within {START_SECONDS} seconds.")


def _announce(address: str) -> None:
    from django.conf import settings
    from django.db import connection

    from assessments.accounts.views.sign_in import welcome_path

    lines = ["", f"Ecotriage is running at {address}/"]
    if settings.SECURE_SSL_REDIRECT:
        lines = ["", f"Ecotriage is running at {settings.SITE_URL}/, once a proxy passes that on to {address}/"]
        address = settings.SITE_URL
    lines.append(f"Its data folder is {settings.DATA_FOLDER}")
    if path := welcome_path():
        lines += ["", "To make the first administrator and sign in, open this link. It works once.", address + path]
    print(*lines, "", "Press Ctrl-C to stop.", sep="\n", flush=True)
    connection.close()
