"""The pressures in the sheet of a block. Each is given to its place, or else the user is told why not.

A pressure is tied to the `cups` that it could go with, which are the cells of the catches. `finding` gathers
them from the `columns` and `rows` among the catches, from `tables` of their own and from `remarks`. `placing`
uses one only if its cups are all of one place, or for an end all of one lateral.
"""
