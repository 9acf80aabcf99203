"""From a figure to a PNG, quickly enough to follow a drag. No explorer needs to know how.

`sheet` and `pictures` use Matplotlib's public names alone. `quick_sheet`, `promises` and `stamps`
are shortcuts that lean on private ones, and `fallback` decides whether they may be taken.
"""
