"""How catches are written: their cells, their headings, and the lines that give their time and tare."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from support.layouts.cells import BLANK, Cell, as_cells, number
from support.layouts.tables import Column, heading

UNIT_SPELLINGS = {
    "L/h": ("L/h|L/h|l/h|lph|L/hr", "L/h|l/h|lph|lts/hr|L/hora", "L/h|l/h|L h-1"),
    "mL/min": ("mL/min|ml/min", "mL/min|ml/min|cc/min", "mL/min|ml/min"),
    "gph": ("gph|GPH|gal/h", "gph", "gph"),
    "mL": ("mL|ml|cm3", "mL|ml|cc|cm³", "mL|ml|cm³"),
    "g": ("g|grams", "g|gramos", "g|gramas"),
    "s": ("s|sec|seconds", "s|seg|segundos", "s|seg"),
}


@dataclass(frozen=True)
class Fact:
    """Something stated once for the whole sheet, such as the catch time."""

    label: str
    value: object
    unit: str = ""
    is_below: bool = False


class Readings:
    """Writes the catches of one method. Making one notes the facts that the sheet has to state."""

    def __init__(self, author, method):
        self.author = author
        self.method = method
        self.role = "time" if method.kind == "fill" else "catch"
        self.amount_unit = author.any_synonym(UNIT_SPELLINGS[method.unit])
        self.flow_unit = author.any_synonym(UNIT_SPELLINGS["L/h"])
        self.second_unit = author.any_synonym(UNIT_SPELLINGS["s"])
        self._note_facts()

    def name_and_unit(self):
        """Return the heading of the number that differs from one emitter to the next."""
        author, method = self.author, self.method
        if method.kind == "fill":
            if method.stated_in == "heading":
                return f"{author.usual_word('fill time')} {method.container_ml} mL", self._time_unit()
            return author.usual_word("time"), self._time_unit()

        name = author.usual_word("gross") if method.tare_in else author.any_word(method.kind)
        if method.stated_in != "heading":
            return name, self.amount_unit
        duration = "{} {}".format(*self._duration())
        if not method.tare_in and author.chance("time inside the unit", 0.5):
            return name, f"{self.amount_unit}/{duration}"
        return f"{name} {author.usual_word('in')} {duration}", self.amount_unit

    def cell(self, catch):
        """Return the cell of the number that differs from one emitter to the next."""
        if catch.flow_lph is None:
            return Cell(self.author.pick("missing mark", [None, None, "-", "NA"]))
        if catch.flow_lph == 0 and self._writes_blocked_as_word():
            return Cell(self.author.usual_word("blocked"))
        if self.method.kind == "fill":
            return self._time_cell(catch.seconds)
        return number(catch.amount, self.method.decimals)

    def columns(self, catches):
        """Return every column that a list of catches needs: the tare, the amount and the time."""
        if self.method.kind == "fill":
            return self._fill_columns(catches)
        author = self.author
        columns = [self._amount_column(catches)]
        if self.method.tare_in == "column":
            tares = [number(catch.tare_g, 1) for catch in catches]
            columns.insert(0, Column(author.usual_word("tare"), tares, "tare", self.amount_unit))
        if self.method.stated_in != "column":
            return columns
        if author.chance("time first", 0.35):
            return self._time_columns(catches) + columns
        return columns + self._time_columns(catches)

    def spread(self, names, catch_lists, span=None, unit_in_names=True):
        """Return columns that each hold one list of catches, with their unit stated once or over each."""
        author = self.author
        name, unit = self.name_and_unit()
        places = ["caption", "span"]
        if unit_in_names and self.method.stated_in != "heading" and self.method.kind != "fill":
            places.append("names")
        place = author.pick("unit stated in", places)

        spans = [span] if span else []
        if place == "span":
            spans.insert(0, heading(author, name, unit))
        if place == "caption":
            author.captions.append(heading(author, name, unit).replace("\n", " "))
        own_unit = unit if place == "names" else ""
        return [
            Column(own_name, [self.cell(catch) for catch in catches], self.role, own_unit, tuple(spans))
            for own_name, catches in zip(names, catch_lists, strict=True)
        ]

    def _amount_column(self, catches):
        name, unit = self.name_and_unit()
        cells = [self.cell(catch) for catch in catches]
        if self.method.stated_in != "heading" and self.author.chance("unit in each cell", 0.04):
            return Column(name, [replace(cell, suffix=f" {unit}") for cell in cells], "catch")
        return Column(name, cells, "catch", unit)

    def _fill_columns(self, catches):
        name, unit = self.name_and_unit()
        if self.method.time_form == "two columns":
            columns = self._minutes_and_seconds(name, catches)
        else:
            columns = [Column(name, [self.cell(catch) for catch in catches], "time", unit)]
        if self.method.stated_in == "column":
            volumes = [number(self.method.container_ml, 0)] * len(catches)
            columns.insert(0, Column(self.author.any_word("volume"), volumes, "catch", self.amount_unit))
        return columns

    def _time_columns(self, catches):
        name = self.author.usual_word("time")
        if self.method.time_form == "two columns":
            return self._minutes_and_seconds(name, catches)
        if self.method.time_form == "start and end":
            return self._start_and_end(catches)
        cells = [self._time_cell(catch.seconds) for catch in catches]
        return [Column(name, cells, "time", self._time_unit())]

    def _minutes_and_seconds(self, name, catches):
        minutes, seconds = [], []
        for catch in catches:
            if catch.seconds is None:
                minutes.append(self.cell(catch))
                seconds.append(BLANK)
            else:
                minutes.append(Cell(catch.seconds // 60))
                seconds.append(Cell(catch.seconds % 60))
        return [Column(name, minutes, "time", "min"), Column(name, seconds, "time", self.second_unit)]

    def _start_and_end(self, catches):
        clock = datetime(2025, 5, 14, self.author.random.randint(7, 11))
        starts, ends = [], []
        for catch in catches:
            starts.append(clock.time())
            clock += timedelta(seconds=catch.seconds)
            ends.append(clock.time())
            clock += timedelta(seconds=self.author.random.choice([20, 30, 60]))
        # No role tells a start from an end, so these columns are given none.
        return [
            Column(self.author.usual_word("start"), as_cells(starts), None),
            Column(self.author.usual_word("end"), as_cells(ends), None),
        ]

    def _time_cell(self, seconds):
        form = self.method.time_form
        if form == "s":
            return number(seconds, 0)
        if form == "min":
            return number(seconds / 60, 0)
        if form == "primes":
            mark = self.author.pick("mark of seconds", ["''", '"'])
            return Cell(f"{seconds // 60}'{seconds % 60:02}{mark}")
        return Cell(timedelta(seconds=seconds))

    def _time_unit(self):
        form = self.method.time_form
        if form == "mm:ss":
            return self.author.pick("unit of mm:ss", ["mm:ss", "min:s"])
        return {"s": self.second_unit, "min": "min"}.get(form, "")

    def _writes_blocked_as_word(self):
        return self.method.kind == "fill" or self.author.chance("blocked as a word", 0.4)

    def _duration(self):
        seconds = self.method.seconds
        if seconds % 60 == 0 and self.author.chance("duration in minutes", 0.7):
            return seconds // 60, "min"
        return seconds, self.second_unit

    def _note_facts(self):
        author, method = self.author, self.method
        if method.tare_in == "title":
            author.facts.append(Fact(author.usual_word("tare"), method.tare_g, "g"))
        if method.stated_in not in ("title", "footer"):
            return
        is_below = method.stated_in == "footer"
        if method.kind == "fill":
            author.facts.append(Fact(author.usual_word("container"), method.container_ml, "mL", is_below))
        else:
            value, unit = self._duration()
            author.facts.append(Fact(author.usual_word("catch time"), value, unit, is_below))
