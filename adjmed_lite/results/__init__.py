"""The `Result`, and what one asks of it.

`natural_effects` makes their table, from the `compared_exposures` and the two methods in
`counterfactuals`. `sensitivity` has the formulas for a hidden confounder and for measurement
error, and `what_if` redoes the tests under such suppositions. `saving` writes files safely.
"""
