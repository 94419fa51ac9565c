"""Tables, read as the variables of an instance.

A source in `sources` gives sheets of `cells`. `headers` finds the `table` in them, and says which columns
are labels by their position. A layout (`long`, `wide` or `named_laws`) reads the columns that it needs into
lists, and must account for the rest: `unused` judges columns, and `summaries` rows. Whatever could have
been read otherwise goes to `Notices.doubt`.
"""
