"""Chips that speak the bytes of their datasheets. The simulated rig's own sensors are in the station."""

import heapq
import math
import threading


class I2cBus:
    """A transfer blocks its caller, through `spend`, for nine clocks a byte at 100 kHz."""

    SECONDS_A_BYTE = 9 / 100_000

    def __init__(self, spend, *chips):
        self.chips = list(chips)
        self._spend = spend

    def _chip(self, address):
        self._spend(self.SECONDS_A_BYTE)
        for chip in self.chips:
            if chip.address == address:
                return chip
        raise OSError(19)  # ENODEV

    def writeto(self, address, data):
        chip = self._chip(address)
        self._spend(len(data) * self.SECONDS_A_BYTE)
        chip.write(bytes(data))
        return len(data)

    def readfrom_mem(self, address, register, size):
        chip = self._chip(address)
        self._spend(2 * self.SECONDS_A_BYTE)  # the register's number, and the address once more
        data = chip.read(register)[:size]
        self._spend(size * self.SECONDS_A_BYTE)
        return data


class Lcd1602:
    """An HD44780 behind a PCF8574. `lines` is what the I2C writes have put on the glass."""

    def __init__(self, address=0x27, rs=0, e=2, d4=4, backlight=(3, 1)):
        self.address = address
        self._wiring = (rs, e, d4, backlight)
        self._pins = 0xFF & ~(1 << e)
        self.power_on()

    def power_on(self):
        self._memory = bytearray(b"#" * 128)
        self._cursor = 0
        self._is_on = self._is_four_bit = self._has_two_lines = False
        self._high_nibble = None

    @property
    def lines(self):
        is_shown = self._is_on and self._has_two_lines
        return [self._memory[at : at + 16].decode("latin-1") if is_shown else "" for at in (0x00, 0x40)]

    @property
    def is_lit(self):
        bit, level = self._wiring[3]
        return self._pins >> bit & 1 == level

    def write(self, data):
        rs, e, d4, _backlight = self._wiring
        for pins in data:
            if self._pins >> e & 1 and not pins >> e & 1:
                self.latch(self._pins >> d4 & 0x0F, self._pins >> rs & 1)
            self._pins = pins

    def latch(self, nibble, is_data):
        """As E falls, whether the rig meant it or noise did."""
        if not self._is_four_bit:
            self._execute(nibble << 4, is_data)
        elif self._high_nibble is None:
            self._high_nibble = nibble
        else:
            byte, self._high_nibble = self._high_nibble << 4 | nibble, None
            self._execute(byte, is_data)

    def _execute(self, byte, is_data):
        if is_data:
            self._memory[self._cursor] = byte
            self._cursor = (self._cursor + 1) % 128
        elif byte & 0x80:
            self._cursor = byte & 0x7F
        elif byte & 0xE0 == 0x20:
            self._is_four_bit, self._has_two_lines = not byte & 0x10, bool(byte & 0x08)
        elif byte & 0xF8 == 0x08:
            self._is_on = bool(byte & 0x04)
        elif byte == 0x01:
            self._memory, self._cursor = bytearray(b" " * 128), 0


class Ads1115:
    """After TI's SBAS444. `inputs` are the volts at A0 to A3, and its clock runs 10 % slow."""

    RANGES = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256)
    RATES = (8, 16, 32, 64, 128, 250, 475, 860)

    def __init__(self, address, seconds):
        self.address = address
        self.inputs = [0.0] * 4
        self.browns_out = False
        self.resets_before_transfer = None  # counted from now, and from 0
        self._seconds = seconds
        self._power_on()

    def _power_on(self):
        self._config, self._result, self._ready_at = 0x0583, 0, None

    def _begin_transfer(self):
        if self.resets_before_transfer == 0:
            self._power_on()
        if self.resets_before_transfer is not None:
            self.resets_before_transfer -= 1

    def write(self, data):
        self._begin_transfer()
        assert data[0] == 1 and len(data) == 3
        self._config = int.from_bytes(data[1:]) & 0x7FFF
        assert self._config & 0x4100 == 0x4100, "single-ended and single-shot"
        if data[1] & 0x80:
            self._ready_at = self._seconds() + 1.1 / self.RATES[self._config >> 5 & 7]
        if self.browns_out:
            self._power_on()

    def read(self, register):
        self._begin_transfer()
        if self._ready_at is not None and self._seconds() >= self._ready_at:
            code = self.inputs[self._config >> 12 & 3] / self.RANGES[self._config >> 9 & 7] * 32768
            self._result, self._ready_at = max(-32768, min(32767, round(code))), None
        if register == 0:
            return self._result.to_bytes(2, signed=True)
        return (self._config | (self._ready_at is None) << 15).to_bytes(2)


class MeterWire:
    """The signal wire of a flow meter: a square wave of 7.5 Hz for each L/min, and any noise upon it.

    Each of `listeners` is called with the time in µs and the new level, at every edge. Edges are worked out
    when somebody looks, by the clock `seconds`.
    """

    def __init__(self, seconds):
        self.listeners = []
        self.turns = 0  # the real pulses so far
        self.pulses_per_litre = 450
        self.high_share = 0.5
        self.bounces, self.bounce_us = 0, 50  # at each real edge
        self._seconds = seconds
        self._now_us = seconds() * 1e6
        self._level = self._rotor_level = 1
        self._period_us = self._next_turn_us = math.inf
        self._spike_us, self._spike_period_us, self._next_spike_us = 0, math.inf, math.inf
        self._flips = []  # a heap of the times at which the level is to change
        self._lock, self._is_moving = threading.RLock(), False

    def flow(self, lpm):
        with self._lock:
            now = self.now_us()
            share_left = (self._next_turn_us - now) / self._period_us if self._period_us < math.inf else 0.25
            self._period_us = 60e6 / (lpm * self.pulses_per_litre) if lpm else math.inf
            self._next_turn_us = now + max(share_left, 1e-9) * self._period_us

    def rest_at(self, level):
        """Stop the rotor with its magnet at the sensor or away from it."""
        self.flow(0)
        if level != self._rotor_level:
            self._next_turn_us = self.now_us()

    def spikes(self, hertz, width_us=100):
        """Each takes the wire to the level that it does not have."""
        self._spike_us, self._spike_period_us = width_us, 1e6 / hertz if hertz else math.inf
        self._next_spike_us = self.now_us() + 0.37 * self._spike_period_us

    def now_us(self):
        """Bring the wire up to the clock. For a listener, it is the time of the edge that it is told of."""
        with self._lock:
            if not self._is_moving:
                self._move_to(self._seconds() * 1e6)
            return self._now_us

    def level(self):
        self.now_us()
        return self._level

    def next_event_us(self):
        return min(self._next_turn_us, self._next_spike_us, self._flips[0] if self._flips else math.inf)

    def _move_to(self, end_us):
        self._is_moving = True
        while (time_us := self.next_event_us()) <= end_us:
            self._now_us = time_us
            if time_us == self._next_turn_us:
                self._turn()
            elif time_us == self._next_spike_us:
                heapq.heappush(self._flips, time_us + self._spike_us)
                self._next_spike_us += self._spike_period_us
            else:
                heapq.heappop(self._flips)
            self._level = 1 - self._level
            for listener in self.listeners:
                listener(time_us, self._level)
        self._now_us = end_us
        self._is_moving = False

    def _turn(self):
        for number in range(1, 2 * self.bounces + 1):
            heapq.heappush(self._flips, self._now_us + number * self.bounce_us)
        self._rotor_level = 1 - self._rotor_level
        if self._rotor_level:
            self._next_turn_us += self.high_share * self._period_us
        else:
            self._next_turn_us += (1 - self.high_share) * self._period_us
            self.turns += 1


class Pcnt:
    """An ESP32's pulse counter. It counts every fall to a level that outlasts its filter."""

    def __init__(self, wire, filter_us):
        self._wire, self._filter_us = wire, filter_us
        self._level = self._passed_level = wire.level()
        self._since_us = self._count = 0
        wire.listeners.append(self._on_edge)

    def _on_edge(self, time_us, level):
        self._filter(time_us)
        self._level, self._since_us = level, time_us

    def _filter(self, time_us):
        if time_us - self._since_us > self._filter_us and self._level != self._passed_level:
            self._passed_level = self._level
            self._count += 1 - self._level

    def value(self):
        self._filter(self._wire.now_us())
        return self._count


class StateMachine:
    """As much of an RP2040's PIO as counts pulses on a wire, cycle by cycle.

    A program is a list of instructions, each a list.
    """

    def __init__(self, program, hertz, wire):
        self._code, self._labels = [], {}
        for name, *operands in program:
            if name == "label":
                self._labels[operands[0]] = len(self._code)
            else:
                self._code.append((name, *operands))
        self._hertz, self._wire = hertz, wire
        self._at = self._x = self._y = 0
        self._level = self._cycles = None
        self._fifo = []

    def active(self, is_on):
        assert is_on
        self._level, self._cycles = self._wire.level(), self._cycles_by(self._wire.now_us())
        self._wire.listeners.append(self._on_edge)

    def exec(self, instruction):
        assert instruction == 0x4030  # IN X, 16
        self._run_until(self._wire.now_us())
        self._fifo.append(self._x & 0xFFFF)

    def get(self):
        return self._fifo.pop(0)

    def _cycles_by(self, time_us):
        return int(time_us * self._hertz / 1e6)

    def _on_edge(self, time_us, level):
        self._run_until(time_us)
        self._level = level

    def _run_until(self, time_us):
        end = self._cycles_by(time_us)
        for _cycle in range(self._cycles, end):
            if self._code[self._at] == ("wait", 1 - self._level, "pin", 0):
                break  # it is stalled until the next edge
            self._step()
        self._cycles = end

    def _step(self):
        target = (self._at + 1) % len(self._code)
        match self._code[self._at]:
            case ("jmp", "pin", label):
                target = self._labels[label] if self._level else target
            case ("jmp", "y_dec", label):
                target = self._labels[label] if self._y else target
                self._y = (self._y - 1) % 2**32
            case ("jmp", "x_dec", label):
                target = self._labels[label] if self._x else target
                self._x = (self._x - 1) % 2**32
            case ("jmp", label):
                target = self._labels[label]
            case ("set", "y", value) if 0 <= value < 32:
                self._y = value
            case ("wait", self._level, "pin", 0):
                pass
            case other:
                raise NotImplementedError(other)
        self._at = target


class FlashChip:
    """The 848 kB that a Pico W leaves for files, as a MicroPython block device."""

    BLOCK, BLOCKS = 4096, 212

    def __init__(self):
        self.erasures = 0
        self.data = bytearray(b"\xff" * self.BLOCK * self.BLOCKS)

    def readblocks(self, block, buffer, offset=0):
        start = block * self.BLOCK + offset
        buffer[:] = self.data[start : start + len(buffer)]

    def writeblocks(self, block, buffer, offset=0):
        start = block * self.BLOCK + offset
        self.data[start : start + len(buffer)] = buffer

    def ioctl(self, operation, block):
        if operation == 6:
            self.erasures += 1
            self.writeblocks(block, b"\xff" * self.BLOCK)
        return {4: self.BLOCKS, 5: self.BLOCK}.get(operation, 0)
