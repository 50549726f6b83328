"""People's own sheets, read in stages that each hand a plain value to the next.

1. `cells` turns a file into grids of cells.
2. `tables` finds the tables of a grid, and `titles` what is said around them.
3. `roles` says what each column and row holds.
4. `catches` makes one tidy table of catches, from what `selection` leaves.
5. `audit` refuses whatever was not understood.

`reading` runs them in turn for one evaluation, and `groups` for each of several. `series` sorts the catches
of treatments over time into visits. `explanation` shows what they made of each cell.
"""
