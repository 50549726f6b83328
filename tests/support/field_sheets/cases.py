"""From a seed to a file, with the blocks that it shows."""

import csv
from dataclasses import dataclass
from pathlib import Path
from random import Random

import openpyxl

from support.field_sheets.blocks import measure_block
from support.field_sheets.styles import Style, choose_style
from support.field_sheets.tables import Table, Tables


@dataclass
class Case:
    path: Path
    style: Style
    blocks: list


def render(seed, folder):
    random = Random(seed)
    style = choose_style(random)
    blocks = [measure_block(random, style) for _block in range(style.blocks)]
    worksheets = _worksheets(style, [Tables(random, style, block) for block in blocks])

    if style.is_workbook:
        path = _write_workbook(folder / f"block-{seed}.xlsx", worksheets)
    else:
        [rows] = worksheets.values()
        path = _write_text(folder / f"block-{seed}.csv", rows, has_commas=random.random() < 0.4)
    return Case(path, style, blocks)


def _worksheets(style, blocks):
    title = [[style.words["title"]], []]
    if style.pressures_in == "a worksheet":
        [block] = blocks
        return {"Data": title + _stacked(block.of_catches()), "Sheet2": _stacked(block.of_pressures())}
    if style.blocks_by == "worksheets":
        return {style.block_title(number): title + _rows_of(block) for number, block in enumerate(blocks)}
    if style.blocks_by == "column":
        catches = _with_a_block_column(style, [block.of_catches() for block in blocks])
        return {"Data": title + _stacked(catches + _pressures_of_all(style, blocks))}

    rows = title
    for number, block in enumerate(blocks):
        if style.blocks_by == "captions":
            rows.append([style.block_title(number)])
        rows += _rows_of(block)
    return {"Data": rows}


def _pressures_of_all(style, blocks):
    tables = [block.of_pressures() for block in blocks]
    if style.pressures_in != "a turned table":
        return _with_a_block_column(style, tables)

    for number, own in enumerate(tables):
        for table in own:
            table.titles.insert(0, style.block_title(number))
    return [table for own in tables for table in own]


def _rows_of(block):
    return _stacked(block.of_catches() + block.of_pressures())


def _stacked(tables):
    return [row for table in tables for row in (*table.rows, [])]


def _with_a_block_column(style, tables_by_block):
    if not tables_by_block[0]:
        return []
    [first] = tables_by_block[0]
    *upper, lowest = first.header
    header = [*(["", *row] for row in upper), [style.words["block"], *lowest]]

    body = []
    for number, [table] in enumerate(tables_by_block, start=1):
        for index, row in enumerate(table.body):
            is_written = index == 0 or not style.has_labels_once
            body.append([number if is_written else "", *row])
    return [Table(first.titles, header, body)]


def _write_text(path, rows, has_commas):
    def written(cell):
        return str(cell).replace(".", ",") if has_commas and isinstance(cell, float) else cell

    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=";" if has_commas else ",").writerows(map(written, row) for row in rows)
    return path


def _write_workbook(path, worksheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in worksheets.items():
        worksheet = workbook.create_sheet(name)
        for row in rows:
            worksheet.append([None if cell == "" else cell for cell in row])
    workbook.save(path)
    return path
