"""Stands in for `rp2.asm_pio`, and gives a program as the list of its instructions."""


def asm_pio(**options):
    assert options == {"autopush": True, "push_thresh": 16}

    def assemble(source):
        program, names = [], source.__globals__
        names.update(pin="pin", x_dec="x_dec")
        for name in ("label", "wait", "jmp"):
            names[name] = lambda *operands, name=name: program.append([name] + list(operands))
        source()
        for name in ("pin", "x_dec", "label", "wait", "jmp"):
            del names[name]
        return program

    return assemble
