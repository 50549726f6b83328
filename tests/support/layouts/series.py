"""One simulated experiment over time, written out in the ways that people lay such a sheet out."""

import datetime
import random
from contextlib import suppress
from itertools import product

import openpyxl

TREATMENTS = ("well", "effluent")
LATERALS = (1, 2, 3)
EMITTERS = (1, 2, 3, 4)
VISITS = (0, 1, 2)
HOURS = (0, 100, 200)


def _flows():
    chance = random.Random(12)
    flows = {}
    for treatment, lateral, emitter in product(TREATMENTS, LATERALS, EMITTERS):
        new = chance.gauss(2, 0.1)
        for visit in VISITS:
            loss = visit * chance.uniform(0, 0.2 if treatment == "effluent" else 0.02)
            flows[visit, treatment, lateral, emitter] = round(new * (1 - loss), 2)
    return flows


# These are in L/h, by visit, treatment, lateral and emitter.
FLOWS = _flows()


def long(header, row, *, times=HOURS, only=lambda **labels: True):
    """A row for each catch. `row` is a format, of which "t" is the treatment and "q" the flow."""
    lines = [header]
    for (visit, t, lat, e), q in sorted(FLOWS.items()):
        if only(visit=visit, t=t, lat=lat, e=e):
            running = TREATMENTS.index(t) * len(LATERALS) + lat
            lines.append(
                row.format(when=times[visit], t=t, lat=lat, n=running, e=e, q=q, ml=round(q * 50, 1))
            )
    return "\n".join(lines) + "\n"


def wide(header, cell="{q}", *, labels="{t},{lat},{e}", only=lambda **labels: True):
    """A row for each emitter, with `cell` for each visit. "ml" is what 3 minutes give."""
    lines = [header]
    for t, lat, e in product(TREATMENTS, LATERALS, EMITTERS):
        if only(t=t, lat=lat, e=e):
            flows = [FLOWS[visit, t, lat, e] for visit in VISITS]
            cells = [cell.format(q=q, ml=round(q * 50, 1), p=100 + visit) for visit, q in enumerate(flows)]
            lines.append(",".join([labels.format(t=t, lat=lat, e=e), *cells]))
    return "\n".join(lines) + "\n"


def visit(number, treatment=None):
    """The table of one visit, or of one treatment at one visit."""
    if treatment is None:
        header = "treatment,lateral,emitter,flow (L/h)"
        return long(header, "{t},{lat},{e},{q}", only=lambda visit, **_: visit == number)
    header = "lateral,emitter,flow (L/h)"
    return long(header, "{lat},{e},{q}", only=lambda visit, t, **_: (visit, t) == (number, treatment))


def in_spanish_csv(text):
    return text.replace(",", ";").replace(".", ",")


def save_workbook(path, tables):
    """Write each table on a worksheet, with numbers as numbers and dates as dates."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in tables.items():
        worksheet = book.create_sheet(name)
        for line in text.splitlines():
            worksheet.append([_typed(cell) for cell in line.split(",")])
    book.save(path)
    return path


def _typed(text):
    for convert in (float, datetime.datetime.fromisoformat):
        with suppress(ValueError):
            return convert(text)
    return text or None
