"""What `dripbench firmware check` runs on a board: the rig for a few seconds, and then what it found."""

import asyncio
import json

from dripbench_rig.start import load_settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.settings import Settings

_SENSOR_SECONDS = 3
_BROKER_SECONDS = 35


async def _try_out(given: "Settings") -> "Settings":
    from dripbench_rig import board
    from dripbench_rig.app import Rig

    given["serial"], given["outbox"]["flash"], given["rate_hz"] = False, False, 2
    parts = board.wire(given)
    rig = Rig(given, parts)
    task = asyncio.create_task(rig.run())
    await asyncio.sleep(_SENSOR_SECONDS)
    for _ in range(_BROKER_SECONDS):
        if not parts.network or rig.mqtt.problem != "":
            break
        await asyncio.sleep(1)
    task.cancel()

    found: Settings = {"rig": given["rig"], "reading": rig.latest}
    if parts.pulses is not None:
        found["counter"] = type(parts.pulses).__name__
    if parts.i2c:
        found["lcd"] = rig.lcd.address
    if parts.network:
        found["mqtt"] = rig.mqtt.problem
    return found


def check() -> None:
    settings = load_settings()
    print(json.dumps({"error": settings} if isinstance(settings, str) else asyncio.run(_try_out(settings))))
