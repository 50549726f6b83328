"""The tables of a block, as rows of cells. An empty cell is ""."""

from dataclasses import dataclass, field
from itertools import product
from statistics import fmean


@dataclass
class Table:
    titles: list
    header: list
    body: list
    footer: list = field(default_factory=list)

    @property
    def rows(self):
        return [*([title] for title in self.titles), *self.header, *self.body, *self.footer]


class Tables:
    """Writes down one block in one style."""

    def __init__(self, random, style, block):
        self.random = random
        self.style = style
        self.words = style.words
        self.block = block
        self.laterals = range(len(style.laterals))
        self.places = range(len(style.places))
        self.emitters = range(len(style.emitters))
        self.has_pairs = len(style.emitters) > 1

        ends = list(dict.fromkeys(end for _lateral, end in block.at_ends))
        is_inline = style.pressures_in == "the table"
        self.ends = ends
        self.inline_ends = ends if is_inline else []
        self.has_inline_places = is_inline and bool(block.at_places)

    def of_catches(self):
        if self.style.shape == "laterals down":
            return [self._laterals_down()]
        if self.style.shape == "laterals across":
            return [self._laterals_across()]
        if self.style.shape == "a table a lateral":
            return [self._of_one_lateral(lateral) for lateral in self.laterals]
        return [self._long()]

    def _volume(self, lateral, place, emitter, repeat=0):
        volume = self.block.volumes.get((lateral, place, emitter, repeat), "")
        return self.words["blocked"] if volume == 0 else volume

    def _volumes(self, lateral, place):
        return [self._volume(lateral, place, emitter) for emitter in self.emitters]

    def _pressure(self, lateral, place):
        return self.block.at_places.get((lateral, place), "")

    def _once(self, rows, label_count):
        """Write each outer label only where it changes, if that is the style."""
        if not self.style.has_labels_once:
            return rows
        written = [list(row) for row in rows]
        for index in range(1, len(rows)):
            for column in range(label_count - 1):
                if rows[index][: column + 1] == rows[index - 1][: column + 1]:
                    written[index][column] = ""
        return written

    def _long(self):
        style = self.style
        is_across = style.shape == "emitters across"
        labels = [self.words["lateral"], self.words["place"]]
        if self.has_pairs and not is_across:
            labels.append(self.words["emitter"])
        if style.repeats > 1:
            labels.append(self.words["repeat"])
        catches = [f"{emitter} (mL)" for emitter in style.emitters] if is_across else [self.words["volume"]]
        header = [*labels, *catches, self.words["time"], *self._pressure_headings()]

        rows = []
        emitters = [0] if is_across else self.emitters
        for lateral, place, emitter, repeat in product(
            self.laterals, self.places, emitters, range(style.repeats)
        ):
            row = [style.laterals[lateral], style.places[place]]
            if self.has_pairs and not is_across:
                row.append(style.emitters[emitter].split()[-1])
            if style.repeats > 1:
                row.append(repeat + 1)
            row += (
                self._volumes(lateral, place)
                if is_across
                else [self._volume(lateral, place, emitter, repeat)]
            )
            is_lost = row[-1] == ""
            row += [3, *self._pressure_cells(lateral, place, is_first=emitter == repeat == 0)]
            if not (is_lost and style.is_shuffled and style.pressures == "none"):
                rows.append(row)

        if style.is_shuffled:
            self.random.shuffle(rows)
        return Table([], [header], self._once(rows, len(labels)))

    def _pressure_headings(self):
        if self.has_inline_places:
            return [self.style.pressure_heading()]
        return [self.style.pressure_heading(end) for end in self.inline_ends]

    def _pressure_cells(self, lateral, place, is_first):
        if self.has_inline_places:
            return [self._pressure(lateral, place) if is_first else ""]
        is_written = (place == 0 and is_first) or self.style.is_shuffled
        return [self.block.at_ends[lateral, end] if is_written else "" for end in self.inline_ends]

    def _of_one_lateral(self, lateral):
        catches = [f"{emitter} (mL)" for emitter in self.style.emitters]
        header = [self.words["place"], *(catches if self.has_pairs else [self.words["volume"]])]
        rows = [[self.style.places[place], *self._volumes(lateral, place)] for place in self.places]
        if self.has_inline_places:
            header.append(self.style.pressure_heading())
            for place, row in zip(self.places, rows, strict=True):
                row.append(self._pressure(lateral, place))

        footer = [
            [self.style.pressure_heading(end), self.block.at_ends[lateral, end]] for end in self.inline_ends
        ]
        return Table([self.style.lateral_title(lateral)], [header], rows, footer)

    def _laterals_down(self):
        style = self.style
        under_each_place = list(style.emitters) if self.has_pairs else [self.words["volume"]]
        if self.has_inline_places:
            under_each_place.append(style.pressure_heading())
        gaps = [""] * (len(under_each_place) - 1)

        upper = [cell for place in self.places for cell in (style.place_title(place), *gaps)]
        ends = [style.pressure_heading(end) for end in self.inline_ends]
        header = [[self.words["lateral"], *upper, *ends]]
        if gaps:
            header = [["", *upper], [self.words["lateral"], *under_each_place * len(self.places), *ends]]

        rows = []
        for lateral in self.laterals:
            row = [style.laterals[lateral]]
            for place in self.places:
                row += self._volumes(lateral, place)
                if self.has_inline_places:
                    row.append(self._pressure(lateral, place))
            rows.append(row + [self.block.at_ends[lateral, end] for end in self.inline_ends])
        return Table([self.words["volume"]], header, rows, self._means(rows, label_count=1))

    def _laterals_across(self):
        style = self.style
        labels = [self.words["place"], *([self.words["emitter"]] if self.has_pairs else [])]
        titles = [style.lateral_title(lateral) for lateral in self.laterals]
        header = [[*labels, *titles]]
        if self.has_inline_places:
            upper = [cell for title in titles for cell in (title, "")]
            lower = [self.words["volume"], style.pressure_heading()] * len(titles)
            header = [[*[""] * len(labels), *upper], [*labels, *lower]]

        rows = []
        for place, emitter in product(self.places, self.emitters):
            row = [style.places[place], *([style.emitters[emitter].split()[-1]] if self.has_pairs else [])]
            for lateral in self.laterals:
                row.append(self._volume(lateral, place, emitter))
                if self.has_inline_places:
                    row.append(self._pressure(lateral, place) if emitter == 0 else "")
            rows.append(row)

        footer = self._means(rows, len(labels))
        for end in self.inline_ends:
            pressures = [self.block.at_ends[lateral, end] for lateral in self.laterals]
            footer.append([style.pressure_heading(end), *[""] * (len(labels) - 1), *pressures])
        return Table([self.words["volume"]], header, self._once(rows, len(labels)), footer)

    def _means(self, rows, label_count):
        if not self.style.has_means or len(rows) < 3:
            return []
        means = []
        for column in list(zip(*rows, strict=True))[label_count:]:
            numbers = [0 if isinstance(cell, str) else cell for cell in column if cell != ""]
            means.append(round(fmean(numbers), 2) if numbers else "")
        return [["Mean", *[""] * (label_count - 1), *means]]

    def of_pressures(self):
        """Return the table of pressures, if they have one of their own."""
        if self.style.pressures_in == "the table" or self.style.pressures == "none":
            return []

        style = self.style
        if self.ends:
            names = [style.pressure_heading(end) for end in self.ends]
            grid = [[self.block.at_ends[lateral, end] for end in self.ends] for lateral in self.laterals]
            titles = []
        else:
            names = [style.place_title(place) for place in self.places]
            grid = [[self._pressure(lateral, place) for place in self.places] for lateral in self.laterals]
            titles = [style.pressure_heading()]

        if style.pressures_in == "a turned table":
            header = ["", *(style.lateral_title(lateral) for lateral in self.laterals)]
            rows = [[name, *column] for name, column in zip(names, zip(*grid, strict=True), strict=True)]
        else:
            header = [self.words["lateral"], *names]
            rows = [[label, *row] for label, row in zip(style.laterals, grid, strict=True)]
            if style.is_shuffled:
                rows.reverse()
        return [Table(titles, [header], rows)]
