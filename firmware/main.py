"""What the board runs at power-on."""

import asyncio

from dripbench_rig import board, settings
from dripbench_rig.app import Rig

try:
    configuration = settings.load("settings.json")
except settings.SettingsError as error:
    print(error)
else:
    asyncio.run(Rig(configuration, board.wire(configuration)).run())
