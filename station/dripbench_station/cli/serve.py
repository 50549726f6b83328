"""The commands that run a station. Each imports its libraries when it runs, so that others start fast."""

import gc
import signal
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dripbench import cli as analysis
from dripbench.cli import AsJson, option, run_command
from dripbench.messages.errors import InputError
from dripbench.messages.language import Language, _
from dripbench_station.cli.options import Db, Folder

if TYPE_CHECKING:
    from collections.abc import Callable
    from socket import socket

    from fastapi import APIRouter

    from dripbench_station.links.broker import Broker
    from dripbench_station.links.columns import Columns
    from dripbench_station.service import Station
    from dripbench_station.storage.engines import Location
    from dripbench_station.web.access import Access

app = typer.Typer()

_AUTO = "auto"  # as a `--serial`, it stands for every rig on USB
_UNNAMED_BOARD = "arduino"  # the rig's name for a board that prints bare numbers, unless `--rig` gives one
_POLL_SECONDS = 0.2

Port = Annotated[int | None, typer.Option(min=0, max=65535, help="Port of the page.", show_default="8420")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Do not open the page.")]
Lan = Annotated[bool, typer.Option("--lan", help="Let phones on the network in, with a QR code.")]
PageLang = Annotated[Language | None, typer.Option("--lang", help="Language.", show_default="the browser's")]


@app.command()
def demo(
    headless: Annotated[
        bool, typer.Option("--headless", help="Run two whole trials, report and exit.")
    ] = False,
    output: Folder = None,
    port: Port = None,
    lan: Lan = False,
    no_browser: NoBrowser = False,
    as_json: AsJson = False,
    lang: PageLang = None,
) -> None:
    """Try everything without hardware: a simulated rig and a published study."""
    with run_command(lang or "en"):
        if headless:
            _headless_demo(output or Path("dripbench-demo"), as_json, lang or "en")
        elif output or as_json:
            raise InputError(_("-o and --json go with --headless."))
        else:
            _live_demo(port, lan=lan, no_browser=no_browser, lang=lang)


def _live_demo(port: int | None, *, lan: bool, no_browser: bool, lang: Language | None) -> None:
    from dripbench_station.demo import live, store_examples
    from dripbench_station.web.access import Access
    from dripbench_station.web.server import listen

    with listen(port, lan) as listener, live() as (running, controls):
        print(_("The rig is simulated. On the page you can turn its valve and pull an emitter."))
        access = Access.for_the_network(None) if lan else Access()
        # The examples are read while the browser opens, so that the page does not wait for them.
        _serve_page(
            running,
            listener,
            access,
            no_browser=no_browser,
            lang=lang,
            demo_controls=controls,
            once_served=store_examples,
        )


def _headless_demo(folder: Path, as_json: bool, lang: Language) -> None:
    from dripbench_station.demo import headless

    if sys.stderr.isatty():
        print(_("Running an intact and a leak trial in simulated time…"), file=sys.stderr)
    outcome = headless(folder / "station.db")

    truth = {"cv": outcome.cv, "leak_flow_lph": outcome.leak_flow_lph}
    analysis.show_report(outcome.report, folder / "report.html", as_json, lang, {"simulation": truth})
    if not as_json:
        print(_("The simulation had a CV of {cv:.3f} and a leak of {leak_flow_lph:.1f} L/h.", **truth))


@app.command()
def station(
    db: Db = None,
    port: Port = None,
    serial: Annotated[
        list[str] | None,
        typer.Option(envvar="DRIPBENCH_SERIAL", help='A rig\'s serial port, or "auto". May be repeated.'),
    ] = None,
    columns: Annotated[
        str | None, typer.Option(help='For a board that prints bare numbers: "flow:L/min,pressure:kPa".')
    ] = None,
    baud: Annotated[int, typer.Option(min=300, max=4_000_000, help="Speed of the named ports.")] = 115_200,
    mqtt: Annotated[
        str | None,
        typer.Option(
            envvar="DRIPBENCH_MQTT",
            help='mqtt://HOST:PORT, mqtts://HOST:PORT, "embedded" or "embedded:PORT".',
        ),
    ] = None,
    mqtt_ca: Annotated[Path | None, typer.Option(help="The certificate that signed the broker's.")] = None,
    rig: Annotated[list[str] | None, typer.Option(help="Take only this rig. May be repeated.")] = None,
    lan: Lan = False,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(
            envvar="DRIPBENCH_ALLOW_HOST", help="Another name or address that the page is reached by."
        ),
    ] = None,
    no_browser: NoBrowser = False,
    lang: PageLang = None,
) -> None:
    """Log rigs to the database and show them live."""
    from dripbench_station.ports import Follower
    from dripbench_station.service import open_station
    from dripbench_station.storage import engines
    from dripbench_station.web.server import listen

    rigs = rig or []
    serial_ports = list(dict.fromkeys(serial or []))  # each once, in the order given
    named_ports = [name for name in serial_ports if name != _AUTO]

    _log_to_the_terminal()
    # A short command lets garbage pile up. A station runs for months, and must keep its memory small.
    gc.set_threshold(100_000)

    with run_command(lang or "en"):
        location = engines.locate(db)
        broker = _parse_broker(mqtt, mqtt_ca)
        _check_rig_names(rigs)
        with option("--columns"):
            printed_columns = _parse_columns(columns, named_ports, rigs)

        with listen(port, lan) as listener, open_station(location, rigs) as running:
            access = _page_access(location, lan, allow_host or [])
            if broker and broker.is_embedded and lan:
                broker = _open_to_the_network(broker, access)

            for name in named_ports:
                running.connect_serial(name, Follower(baud).open, printed_columns)
            if _AUTO in serial_ports:
                running.connect_usb_rigs(but=named_ports)
            if broker:
                running.connect_mqtt(broker)

            print(_("Readings are stored in {path}", path=engines.name_of(location)))
            _serve_page(running, listener, access, no_browser=no_browser, lang=lang)


def _log_to_the_terminal() -> None:
    import logging

    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("dripbench_station").setLevel(logging.INFO)


def _parse_broker(address: str | None, ca: Path | None) -> "Broker | None":
    """Return the broker that the options name, if any. A certificate without an address is refused."""
    from dripbench_station.links.broker import Broker

    if not address and not ca:
        return None
    return Broker.parse(address or "", ca)


def _check_rig_names(rigs: list[str]) -> None:
    from dripbench_station.protocol import is_rig_name

    if not all(is_rig_name(name) for name in rigs):
        raise InputError(_("--rig: A name has up to 64 letters, digits, spaces, dots and dashes."))


def _parse_columns(text: str | None, named_ports: list[str], rigs: list[str]) -> "Columns | None":
    """Return what `--columns` says of the one board that prints bare numbers, if it was given."""
    from dripbench_station.links.columns import Columns

    if text is None:
        return None
    if len(named_ports) != 1 or len(rigs) > 1:
        raise InputError(_("Give the board's port with one --serial, and at most one --rig to name it."))
    return Columns.parse(text, rigs[0] if rigs else _UNNAMED_BOARD)


def _page_access(location: "Location", lan: bool, hosts: list[str]) -> "Access":
    """Return who may open the page: this computer, and with `lan` anyone who has the station's token."""
    from dripbench_station.storage import engines
    from dripbench_station.web.access import Access

    if not lan:
        return Access(hosts=tuple(hosts))
    token_file = engines.beside(location, ".token")
    return Access.for_the_network(token_file, tuple(hosts))


def _open_to_the_network(embedded: "Broker", access: "Access") -> "Broker":
    """Give the embedded broker a password, with which it answers the whole network, and print that."""
    password = access.broker_password
    print(_("Rigs log in to the broker as rig, with the password {password}", password=password))
    return replace(embedded, user="rig", password=password)


def _serve_page(
    station: "Station",
    listener: "socket",
    access: "Access",
    *,
    no_browser: bool,
    lang: Language | None,
    demo_controls: "APIRouter | None" = None,
    once_served: "Callable[[Station], None] | None" = None,
) -> None:
    """Serve the page until Ctrl-C or SIGTERM. Then return, so that the caller's blocks close in order."""
    import webbrowser

    from dripbench_station.web.invitation import invite
    from dripbench_station.web.server import serving

    stopping = _event_set_by_stop_signals()
    with serving(station, listener, lang, access, demo_controls):
        _host, port = listener.getsockname()[:2]
        address = invite(access, port)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        if once_served is not None:
            once_served(station)

        # `stopping.wait` could deadlock: the signal's handler runs in this thread, and needs the same lock.
        while not stopping.is_set():
            time.sleep(_POLL_SECONDS)


def _event_set_by_stop_signals() -> threading.Event:
    stop_signals = [signal.SIGINT, signal.SIGTERM]
    if sys.platform == "win32":
        stop_signals.append(signal.SIGBREAK)

    stopping = threading.Event()
    for stop_signal in stop_signals:
        signal.signal(stop_signal, lambda *_details: stopping.set())
    return stopping
