"""The options that the design commands share, and how a mistake is blamed on one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from dripbench.cli.common import AsJson, Lang, Units
from dripbench.messages.errors import InputError


def _of_lateral(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="The lateral")


def _of_emitter(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="The emitter")


def _of_file(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Or start from a file")


def _of_limit(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="The limit: one of")


BlockFile = Annotated[Path, typer.Argument(help="A block file (.toml).")]
EmitterPath = Annotated[
    Path | None, typer.Option(help="Take the emitter from this file, which fit --save-emitter writes.")
]
Diameter = Annotated[str | None, _of_lateral('The bore: "16 mm".')]
Outlets = Annotated[int | None, _of_lateral("How many it has.")]
Length = Annotated[str | None, _of_lateral('Or its length: "100 m".')]
InletPressure = Annotated[
    str | None,
    typer.Option(
        help='The pressure that feeds it: "25 psi".',
        show_default="what the emitter needs",
        rich_help_panel="The lateral",
    ),
]
Sizes = Annotated[
    list[str] | None,
    typer.Option("--size", help='A bore on sale: "13.6 mm". Repeat it.', show_default="usual PE and PVC"),
]

_Plot = Annotated[Path | None, typer.Option(help="Also draw the pressures in this .png, .svg or .pdf.")]
_AllowedVariation = Annotated[str | None, _of_limit('Of pressure: "2 m", or "20 %" of the emitter\'s.')]
_HazenWilliams = Annotated[float | None, _of_lateral("Use Hazen-Williams with this C, not Blasius.")]
_Exponent = Annotated[float | None, _of_emitter("x of q = k·h^x. With a --pressure it is 0.5 unless given.")]
_Range = Annotated[tuple[str, str] | None, _of_emitter('Lowest and highest pressure: "1 bar" "4 bar".')]
_Barb = Annotated[Literal["small", "large"] | None, _of_emitter("Its local loss, by the barb's size.")]
_Campaign = Annotated[Path | None, _of_file("Take the lateral, and the emitter as a trial measured it.")]


@dataclass(frozen=True)
class OutputOptions:
    plot: _Plot = None
    units: Units = None
    as_json: AsJson = False
    lang: Lang = "en"


@dataclass(frozen=True)
class LimitOptions:
    allowed_variation: _AllowedVariation = None
    flow_variation: Annotated[str | None, _of_limit('Of flow: "10 %", which is the default.')] = None
    eu: Annotated[str | None, _of_limit('Emission uniformity to reach: "90 %".')] = None


@dataclass(frozen=True)
class LateralOptions:
    """All that describes a lateral and its emitter, but for its bore and length, which may be asked for."""

    spacing: Annotated[str | None, _of_lateral('Between outlets: "0.3 m".')] = None
    slope: Annotated[str | None, _of_lateral('Negative downhill: --slope="-2 %".')] = None
    hazen_williams: _HazenWilliams = None
    extra_length: Annotated[str | None, _of_lateral('Hose laid long: "2 %".')] = None
    temperature: Annotated[str | None, _of_lateral('Of the water: "20 C".')] = None

    flow: Annotated[str | None, _of_emitter('Its design flow: "2 L/h".')] = None
    pressure: Annotated[str | None, _of_emitter('At which it gives that flow: "10 m".')] = None
    exponent: _Exponent = None
    regulated_range: _Range = None
    cv: Annotated[float | None, _of_emitter("Manufacturing CV: 0.05.")] = None
    emitters_per_plant: Annotated[float | None, _of_emitter("Emitters that water one plant.")] = None
    barb: _Barb = None
    loss_coefficient: Annotated[float | None, _of_emitter("Or in velocity heads.")] = None
    equivalent_length: Annotated[str | None, _of_emitter('Or as hose: "0.15 m".')] = None

    campaign: _Campaign = None
    trial: Annotated[str | None, _of_file("Which trial. By default, the first without a leak.")] = None
    block: Annotated[Path | None, _of_file("Take them from a block file.")] = None
    emitter: Annotated[Path | None, _of_file("Take the emitter that fit --save-emitter wrote.")] = None


@contextmanager
def name_the_flag(flags: Mapping[str, str]) -> Iterator[None]:
    """Reword a mistake in a keyword as one in its flag. `flags` has those that are not named alike."""
    from dripbench.design.options import OptionError

    try:
        yield
    except OptionError as error:
        named_alike = "--" + error.keyword.replace("_", "-")
        flag = flags.get(error.keyword, named_alike)
        raise InputError(f"{flag}: {error.problem}") from None
