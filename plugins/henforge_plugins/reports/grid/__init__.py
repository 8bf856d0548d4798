"""The grid diagram.

`stops` strings the units along their streams, `sides` parts them at the pinch, `ordering` sorts
them into columns, and `layout` and `packing` give each room for its `labels`. `diagram` draws the
result, whole or in `sheets`.
"""
