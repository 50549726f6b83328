"""What the board runs at power-on."""

from dripbench_rig.start import start

start()
