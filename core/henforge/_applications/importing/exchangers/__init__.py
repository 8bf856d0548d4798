"""A plant's sheet of exchangers, read into its existing network.

`building` runs these steps.

- `sheets` takes the table out of its grid, by the words of `titles`. `fields` settles its columns,
  and `records` reads its rows.
- `ordering` gives each stream its path: from a setting or positions (`notation`), or from
  temperatures (`tracing`).
- `balancing` reconciles each period (`reconciling`), on the curves of `profiles`.
- `fitting` finds the U and the fouling that each unit's `services` imply.

`plant` holds the case and its components, and `showing` prints the `results`.
"""
