"""Stage 3: what each column and row of a table holds, from its heading, its unit and its values together.

`layout` works out one table, and `plan` joins the tables of a sheet.
"""
