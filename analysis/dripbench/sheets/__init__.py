"""People's own sheets: from a file to cells, from headings to a layout, and from there to catches."""
