"""Runs the firmware's main.py under MicroPython, with simulated devices where the board's modules would be.

Usage: micropython bench.py FIRMWARE_FOLDER DEVICES_FOLDER, in a folder that holds settings.json.
The test writes what the sensors feel to world.json, and reads the display from lcd.json.
"""

import asyncio
import json
import os
import sys
import time

sys.path[:0] = sys.argv[1:3]

import devices  # noqa: E402

with open("settings.json") as file:
    IS_PICO = json.load(file)["board"] == "pico-w"

# The wiring of docs/rig.md.
FLOW, PROBE, PRESSURE, I2C_PINS = (15, 14, 26, (4, 5)) if IS_PICO else (27, 4, 34, (21, 22))

meter, transducer = devices.YfS201(), devices.Transducer(500)
probe, lcd = devices.Ds18b20(time.ticks_ms), devices.Lcd1602(0x3F if IS_PICO else 0x27)


class Pin:
    IN, PULL_UP, IRQ_FALLING = 1, 2, 4

    def __init__(self, number, mode=None, pull=None):
        self.number = number

    def irq(self, handler, trigger, **options):
        assert self.number == FLOW
        assert options == ({"hard": True} if IS_PICO else {})
        meter.on_pulse(handler)


class Esp32Adc:
    ATTN_11DB = 3

    def __init__(self, pin, atten):
        assert (pin.number, atten) == (PRESSURE, self.ATTN_11DB)

    def read_uv(self):
        return round(transducer.volts() * 1000) * 1000


class PicoAdc:
    def __init__(self, pin):
        assert pin.number == PRESSURE

    def read_u16(self):
        return round(transducer.volts() / 3.3 * 4095) * 65535 // 4095


def i2c(bus, sda, scl, freq):
    assert (bus, (sda.number, scl.number), freq) == (0, I2C_PINS, 100_000)
    return lcd


def one_wire(pin):
    assert pin.number == PROBE
    return probe


class Wlan:
    def __init__(self, interface):
        self.joined_at = None

    def active(self, is_on):
        pass

    def connect(self, ssid, password):
        if (ssid, password) == ("field", "contraseña"):
            self.joined_at = time.ticks_ms() + 300

    def isconnected(self):
        return self.joined_at is not None and time.ticks_ms() > self.joined_at


class Module:
    def __init__(self, **names):
        for name, value in names.items():
            setattr(self, name, value)


def feel():
    with open("world.json") as file:
        world = json.load(file)
    meter.lpm, transducer.kpa, probe.celsius = world["lpm"], world["kpa"], world["celsius"]
    with open("lcd.tmp", "w") as file:
        json.dump(lcd.lines, file)
    os.rename("lcd.tmp", "lcd.json")


async def turn_the_meter():
    last = time.ticks_us()
    while True:
        await asyncio.sleep_ms(2)
        now = time.ticks_us()
        meter.run_for(time.ticks_diff(now, last) / 1e6)
        last = now


async def follow_the_world():
    while True:
        feel()
        await asyncio.sleep_ms(100)


sys.modules["machine"] = Module(Pin=Pin, ADC=PicoAdc if IS_PICO else Esp32Adc, I2C=i2c)
sys.modules["onewire"] = Module(OneWire=one_wire)
sys.modules["network"] = Module(WLAN=Wlan, STA_IF=0)
tasks = [asyncio.create_task(follow_the_world()), asyncio.create_task(turn_the_meter())]

import main  # noqa: E402, F401
