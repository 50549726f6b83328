"""Writes a page of cells as delimited text or as a workbook."""

import csv
import io
from datetime import date, time, timedelta

from openpyxl import Workbook

from support.layouts.cells import padded

ENCODINGS = ["utf-8"] * 8 + ["utf-8-sig"] * 4 + ["cp1252"] * 5 + ["utf-16", "utf-16", "cp850"]


def write_text(author, rows, stem):
    separators = [";", ";", ";", "\t"] if author.decimal_sign == "," else [",", ",", ",", ";", "\t"]
    separator = author.pick("separator", separators)
    if author.chance("rows padded", 0.7):
        rows = padded(rows)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=author.random.choice(["\n", "\r\n"]))
    writer.writerows([_as_text(author, cell) for cell in row] for row in rows)
    path = stem.with_suffix(".txt" if separator == "\t" else ".csv")
    path.write_bytes(text.getvalue().encode(author.pick("encoding", ENCODINGS)))
    return path


def write_workbook(author, rows, stem):
    workbook = Workbook()
    worksheet = workbook.active
    merges = []
    for row_number, row in enumerate(rows, start=1):
        for column_number, cell in enumerate(row, start=1):
            if cell.value is None:
                continue
            _fill_in(author, worksheet.cell(row_number, column_number), cell)
            if cell.width > 1 or cell.height > 1:
                merges.append((row_number, column_number, cell))
    if merges and author.chance("merged cells", 0.8):
        for row_number, column_number, cell in merges:
            worksheet.merge_cells(
                start_row=row_number,
                start_column=column_number,
                end_row=row_number + cell.height - 1,
                end_column=column_number + cell.width - 1,
            )
    path = stem.with_suffix(".xlsx")
    workbook.save(path)
    return path


def _fill_in(author, target, cell):
    if cell.suffix:
        target.value = _as_text(author, cell)
    elif not isinstance(cell.value, timedelta):
        target.value = cell.value
    elif author.chance("times typed as text", 0.5):
        target.value = _as_text(author, cell)
    else:
        target.value = cell.value
        target.number_format = "mm:ss"


def _as_text(author, cell):
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float):
        return _number_text(author, cell) + cell.suffix
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.seconds, 60)
        return author.pick("form of mm:ss", ["{}:{:02}", "{:02}:{:02}"]).format(minutes, seconds)
    if isinstance(value, time):
        return f"{value:%H:%M:%S}"
    if isinstance(value, date):
        return f"{value:%d/%m/%Y}"
    return str(value)


def _number_text(author, cell):
    shortest = f"{cell.value:.10g}"
    decimals_needed = len(shortest.partition(".")[2])
    decimals = decimals_needed
    if author.chance("trailing zeros", 0.5):
        decimals = max(decimals_needed, cell.decimals)
    return f"{cell.value:.{decimals}f}".replace(".", author.decimal_sign)
