"""From a table to a finished fit, in the order that it happens.

`options` checks what was asked. `rows` chooses the complete rows, and `coding` turns their
`columns` into numbers, with the help of their `labels`. `fit` applies the declared design
(`within`, `case_control`), and goes through `scaling` and `maximum_likelihood` to the `estimates`.
"""
