"""Stage 3: what each column and row of a table holds, from its heading, its unit and its values together.

`plan` goes through the tables of a grid. `contexts` gives each its titles, `given` the user's roles, and
`orientation` turns it over if it needs that. `layout` then works out one table:

1. `rows` finds the rows that hold no catches, with `row_labels`, `row_words` and `row_figures`.
2. `first_roles` and `surroundings` give each column a role by its heading, its cells and its caption.
3. `catch_columns` compares the columns with each other, to find tares and what was `derived`.
4. `slots` pairs each column of catches with its time, its tare and its pressure.
5. `axes` collects the labels, and `deciding` says which are emitters, repeats or separate evaluations.

Last, `related` and `stacking` say how the tables belong together. `model` has the classes that are handed on.
"""
