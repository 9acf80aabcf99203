"""From a table to a finished fit, in the order that it happens.

1. `options` checks what was asked, and which column plays which part.
2. `rows` chooses the complete rows of those `columns`.
3. `coding` turns them into numbers. `labels` decides which of two values counts as 1.
4. `fit` applies the declared design (`within`, `case_control`), and goes through `scaling` and
   `maximum_likelihood` to the `estimates` and their standard errors.

The fifth step is the folder `checks`. On request, `bootstrap` resamples the fit, and
`model_objects` repeats it in statsmodels or lifelines.
"""
