"""Stage 2: the tables of a grid, wherever they stand, and the cells that are left around them.

`finding` goes down the grid. At the first values that are still free it seeks their `header`, and then
follows the `body` down until another table begins.
"""
