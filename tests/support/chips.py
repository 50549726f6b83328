"""Chips that speak the bytes of their datasheets. The simulated rig's own sensors are in the station."""


class I2cBus:
    def __init__(self, *chips):
        self.chips = list(chips)

    def _chip(self, address):
        for chip in self.chips:
            if chip.address == address:
                return chip
        raise OSError(19)  # ENODEV

    def writeto(self, address, data):
        self._chip(address).write(bytes(data))
        return len(data)

    def readfrom_mem(self, address, register, size):
        return self._chip(address).read(register)[:size]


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


class StateMachine:
    """As much of an RP2040's PIO as counts pulses. A program is a list of instructions, each a list."""

    def __init__(self, program, hertz):
        self.hertz = hertz
        self._code, self._labels = [], {}
        for name, *operands in program:
            if name == "label":
                self._labels[operands[0]] = len(self._code)
            else:
                self._code.append((name, *operands))
        self._at = self._x = 0
        self._is_active = False
        self._fifo = []

    def active(self, is_on):
        self._is_active = is_on

    def hold(self, level, cycles):
        for _cycle in range(cycles if self._is_active else 0):
            target = (self._at + 1) % len(self._code)
            match self._code[self._at]:
                case ("wait", wanted, "pin", 0):
                    target = target if level == wanted else self._at
                case ("jmp", label):
                    target = self._labels[label]
                case ("jmp", "pin", label):
                    target = self._labels[label] if level else target
                case ("jmp", "x_dec", label):
                    target = self._labels[label] if self._x else target
                    self._x = (self._x - 1) % 2**32
                case other:
                    raise NotImplementedError(other)
            self._at = target

    def exec(self, instruction):
        assert instruction == 0x4030  # IN X, 16
        self._fifo.append(self._x & 0xFFFF)

    def get(self):
        return self._fifo.pop(0)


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
