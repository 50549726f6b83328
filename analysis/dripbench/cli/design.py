"""The commands that solve and size laterals and blocks.

Each `design` command reads its options, calls its function of `dripbench.design`, and shows the answer.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from dripbench.cli.common import AsJson, Lang, Units, print_json, run_command, terminal
from dripbench.cli.design_options import (
    BlockFile,
    Diameter,
    EmitterPath,
    InletPressure,
    LateralOptions,
    Length,
    LimitOptions,
    Outlets,
    OutputOptions,
    Sizes,
    name_the_flag,
)
from dripbench.cli.options import grouped
from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _

if TYPE_CHECKING:
    from dripbench.design import Sizing

app = typer.Typer(help="Size a lateral, a manifold, the mains or a schedule.", no_args_is_help=True)

# A block needs a bore and a number of outlets, even where that is the question. These stand in for them.
_ANY_BORE = "500 mm"
_ANY_OUTLETS = 1


@contextmanager
def _run_design(output: OutputOptions) -> Iterator[None]:
    """Run a command, and blame a mistake in a sizing function's keyword on the flag that gave it."""
    with run_command(output.lang, output.units), name_the_flag({"sizes": "--size"}):
        yield


def _show(sizing: "Sizing", output: OutputOptions, notes: Sequence[Message] = ()) -> None:
    """Print the answer, with the notes on how the options were read before its own warnings."""
    from dripbench.design.result import answer_of
    from dripbench.report.design import of_answer, save_plot

    answer = answer_of(sizing)
    answer = replace(answer, notes=[*notes, *answer.notes])
    if output.plot and answer.solution:
        save_plot(answer.solution, output.plot)
    if output.as_json:
        print_json(answer.to_dict(output.lang))
    else:
        terminal().design(of_answer(answer), answer.warnings, answer.headline)


@grouped
def solve(
    block: BlockFile,
    output: OutputOptions,
    epanet: Annotated[Path | None, typer.Option(help="Also write this .inp file for EPANET.")] = None,
) -> None:
    """Pressure and flow at every emitter of a lateral or a block."""
    from dripbench.design.barb import answer_with_and_without_barb, solved_as_given
    from dripbench.files.block import load_block
    from dripbench.files.epanet import save_epanet
    from dripbench.report.design import of_answer, save_plot

    with run_command(output.lang, output.units):
        if epanet and epanet.suffix.lower() != ".inp":
            raise InputError(_("{path}: End the name of a file for EPANET in .inp.", path=epanet))
        answer = answer_with_and_without_barb(solved_as_given, load_block(block))
        solved = answer.solution
        assert solved is not None

        if output.plot:
            save_plot(solved, output.plot)
        epanet_notes = None
        if epanet:
            epanet_notes = [str(note) for note in save_epanet(solved, epanet)]

        if output.as_json:
            result = solved.to_dict(output.lang)
            result["epanet_notes"] = epanet_notes
            if answer.with_barb:
                result["warnings"] = [str(warning) for warning in answer.warnings]
                result["with_typical_barb"] = answer.with_barb.to_dict(output.lang)
            print_json(result)
        else:
            shown = terminal()
            shown.design(of_answer(answer), answer.warnings)
            shown.points(_("What EPANET could not take"), epanet_notes or ())


@app.command()
@grouped
def length(
    lateral: LateralOptions,
    limit: LimitOptions,
    output: OutputOptions,
    diameter: Diameter = None,
    inlet_pressure: InletPressure = None,
) -> None:
    """How long a lateral may be."""
    from dripbench.cli.design_block import describe_block
    from dripbench.design.length import parse_inlet_pressure, size_length

    with _run_design(output):
        inlet_pa = parse_inlet_pressure(inlet_pressure)
        outlets = None if lateral.block else _ANY_OUTLETS
        block, notes = describe_block(
            lateral, diameter=diameter, outlets=outlets, limit=limit, inlet_pressure=inlet_pa
        )
        _show(size_length(block, **asdict(limit), inlet_pressure=inlet_pressure), output, notes)


@app.command()
@grouped
def diameter(
    lateral: LateralOptions,
    limit: LimitOptions,
    output: OutputOptions,
    outlets: Outlets = None,
    length: Length = None,
    sizes: Sizes = None,
    telescopic: Annotated[bool, typer.Option("--telescopic", help="End it in the next size down.")] = False,
) -> None:
    """The smallest bore for a lateral, or two bores in a row."""
    from dripbench.cli.design_block import describe_block
    from dripbench.design import size_diameter

    with _run_design(output):
        block, notes = describe_block(
            lateral, diameter=_ANY_BORE, outlets=outlets, length=length, limit=limit
        )
        _show(size_diameter(block, **asdict(limit), sizes=sizes, telescopic=telescopic), output, notes)


@app.command()
@grouped
def pressure(
    lateral: LateralOptions,
    output: OutputOptions,
    diameter: Diameter = None,
    outlets: Outlets = None,
    length: Length = None,
    mean_flow: Annotated[
        str | None, typer.Option(help='Wanted: "2.2 L/h".', show_default="the design flow")
    ] = None,
) -> None:
    """The inlet pressure that gives a mean flow."""
    from dripbench.cli.design_block import describe_block
    from dripbench.design import size_pressure

    with _run_design(output):
        block, notes = describe_block(lateral, diameter=diameter, outlets=outlets, length=length)
        # An empty --mean-flow counts as none.
        _show(size_pressure(block, mean_flow=mean_flow or None), output, notes)


@app.command()
@grouped
def placement(
    lateral: LateralOptions,
    output: OutputOptions,
    diameter: Diameter = None,
    outlets: Outlets = None,
    length: Length = None,
) -> None:
    """Where the manifold should cross laterals that run up and down a slope."""
    from dripbench.cli.design_block import describe_block
    from dripbench.design import size_placement

    with _run_design(output):
        block, notes = describe_block(lateral, diameter=diameter, outlets=outlets, length=length)
        _show(size_placement(block), output, notes)


@app.command()
@grouped
def manifold(
    block: BlockFile,
    limit: LimitOptions,
    output: OutputOptions,
    sizes: Sizes = None,
    emitter: EmitterPath = None,
) -> None:
    """A manifold's bores, and where to feed it."""
    from dripbench.cli.design_block import load_block_with_emitter
    from dripbench.design import size_manifold

    with _run_design(output):
        described, notes = load_block_with_emitter(block, emitter)
        _show(size_manifold(described, **asdict(limit), sizes=sizes), output, notes)


@app.command()
def mains(
    farm: Annotated[Path, typer.Argument(help="The control head and the units (.toml).")],
    units: Units = None,
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """The mains' route and economic bores, and what the control head must give."""
    from dripbench.design import size_mains
    from dripbench.files.farm import load_farm

    output = OutputOptions(units=units, as_json=as_json, lang=lang)
    with _run_design(output):
        _show(size_mains(load_farm(farm)), output)


@app.command()
def schedule(
    soil: Annotated[Literal["coarse", "medium", "fine"], typer.Option(help="Its texture.")],
    lateral_spacing: Annotated[str, typer.Option(help='Between laterals: "2 m".')],
    area: Annotated[str, typer.Option(help='To water: "3 ha".')],
    flow: Annotated[str | None, typer.Option(help='Of one emitter: "4 L/h". Or give --emitter.')] = None,
    emitter: EmitterPath = None,
    spacing: Annotated[
        str | None, typer.Option(help="Between emitters.", show_default="as the soil needs")
    ] = None,
    crop_use: Annotated[str | None, typer.Option(help='At its peak: "5 mm/day".')] = None,
    pan_evaporation: Annotated[str | None, typer.Option(help='Or the pan\'s: "7 mm/day".')] = None,
    pan_factor: Annotated[float | None, typer.Option(help="The pan's coefficient times the crop's.")] = None,
    efficiency: Annotated[str, typer.Option(help="Of application. The EU is the usual choice.")] = "90 %",
    interval: Annotated[float, typer.Option(help="Days between waterings.")] = 1,
    hours_a_day: Annotated[float, typer.Option(help="That the system may run.")] = 24,
    root_depth: Annotated[str | None, typer.Option(help='To check the interval: "0.6 m".')] = None,
    available_water: Annotated[str | None, typer.Option(help='Of the soil, by volume: "15 %".')] = None,
    depletion: Annotated[str, typer.Option(help="Of that water, allowed.")] = "30 %",
    infiltration: Annotated[str | None, typer.Option(help='To check the rate: "8 mm/h".')] = None,
    units: Units = None,
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """Emitter spacing, wetted soil, depth, run time, units and capacity."""
    from dripbench.cli.design_emitter import choose_flow
    from dripbench.design import plan_schedule

    output = OutputOptions(units=units, as_json=as_json, lang=lang)
    with _run_design(output):
        emitter_flow, notes = choose_flow(flow, emitter)
        plan = plan_schedule(
            flow=emitter_flow,
            soil=soil,
            lateral_spacing=lateral_spacing,
            area=area,
            spacing=spacing,
            crop_use=crop_use,
            pan_evaporation=pan_evaporation,
            pan_factor=pan_factor,
            efficiency=efficiency,
            interval=interval,
            hours_a_day=hours_a_day,
            root_depth=root_depth,
            available_water=available_water,
            depletion=depletion,
            infiltration=infiltration,
        )
        _show(plan, output, notes)
