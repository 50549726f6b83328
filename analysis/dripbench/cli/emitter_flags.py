"""The options that describe the emitters, which several commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from dripbench.files.given import GivenEmitter

Exponent = Annotated[
    float | None, typer.Option(help="The x of the emitter's curve: 0 if regulated, 0.5 if turbulent.")
]
EmitterFile = Annotated[Path | None, typer.Option(help="A fitted emitter, from fit --save-emitter.")]


@dataclass(frozen=True)
class RatingFlags:
    """What the maker says of the emitters, as the user typed it."""

    design_flow: Annotated[str | None, typer.Option(help='The emitter\'s rated flow: "4 L/h".')] = None
    design_pressure: Annotated[str | None, typer.Option(help='The pressure for that flow: "1 bar".')] = None
    exponent: Exponent = None
    regulated_range: Annotated[
        tuple[str, str] | None, typer.Option(help='Where it regulates: "50 kPa" "400 kPa".')
    ] = None
    source: Annotated[
        Literal["point", "line"] | None, typer.Option(help="Drippers, or tape.", show_default="point")
    ] = None

    def given(self, file: Path | None = None, per_plant: float | None = None) -> "GivenEmitter":
        from dripbench.files.given import GivenEmitter

        return GivenEmitter(
            file=file,
            design_flow=self.design_flow,
            design_pressure=self.design_pressure,
            exponent=self.exponent,
            regulated_range=self.regulated_range,
            per_plant=per_plant,
            source=self.source,
        )
