"""Tables, read as the variables of an instance.

A source in `sources` turns text, a workbook or a data frame into sheets of cells. `cells` and `numbers`
say what a cell holds. A layout, `long` or `wide`, turns a sheet into variables, and `instance` picks the
layout. A sheet is read afresh for each question about it, so that only distinct cells are kept.
"""
