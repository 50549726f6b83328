# ruff: noqa: F821
# mypy: disable-error-code="name-defined, untyped-decorator"
"""A pulse counter in one of the Pico's PIO state machines. The assembler supplies the program's names."""

import rp2


@rp2.asm_pio(autopush=True, push_thresh=16)
def _count_down() -> None:
    label("low")
    wait(1, pin, 0)
    jmp(pin, "high")  # each level must last two cycles, which a spike does not
    jmp("low")
    label("high")
    wait(0, pin, 0)
    jmp(pin, "high")
    jmp(x_dec, "low")


class PioCounter:
    def __init__(self, signal: object) -> None:
        for number in range(8):
            try:
                self._machine = rp2.StateMachine(number, _count_down, 50_000, in_base=signal, jmp_pin=signal)
                break
            except ValueError:  # Wi-Fi has this one
                pass
        else:
            raise ValueError("no free state machine")
        self._send_count = rp2.asm_pio_encode("in_(x, 16)", 0)
        self._machine.active(1)

    def value(self) -> int:
        self._machine.exec(self._send_count)
        return -int(self._machine.get())
