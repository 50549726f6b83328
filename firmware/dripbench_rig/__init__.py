"""The rig's firmware: sensors -> outbox -> serial and MQTT, and the LCD.

Only `board` touches the hardware. The rest also runs on CPython, which is how the station simulates a rig.
MicroPython has no `typing`, so types are imported under a constant and named in quotes.
"""
