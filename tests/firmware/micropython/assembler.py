"""Stands in for `rp2.asm_pio`, and gives a program as the list of its instructions."""

_OPERANDS = ("pin", "y", "x_dec", "y_dec")
_INSTRUCTIONS = ("label", "wait", "set", "jmp")


def asm_pio(**options):
    assert options == {"autopush": True, "push_thresh": 16}

    def assemble(source):
        program, names = [], source.__globals__
        for name in _OPERANDS:
            names[name] = name
        for name in _INSTRUCTIONS:
            names[name] = lambda *operands, name=name: program.append([name] + list(operands))
        source()
        for name in _OPERANDS + _INSTRUCTIONS:
            del names[name]
        return program

    return assemble
