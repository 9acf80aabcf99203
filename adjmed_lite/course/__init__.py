"""The course as files: opening, checking and exporting the lessons.

`notebooks` finds and runs them, `lab` gives a learner their own copy, and `exercises` checks their
answers. `export` builds the site, from `pages`, the explorers' `recording`, `search` and `handout`.
"""
