"""The rig's firmware: sensors -> outbox -> serial and MQTT, and the LCD.

`start`, `board`, `console`, `wifi`, and `counters` with the modules that it imports, touch the hardware. The
rest also runs on CPython, which is how the station simulates a rig.

MicroPython has no `typing`, so types are imported under a constant and named in quotes. A module that only
some rigs need is imported where it is used, to spare the heap.
"""
