"""Read a researcher's own data file, and say what was found in it.

`table` is the entry point, with its `options` and `limits`, and `source` recognises the format.
Text (`delimited`) and `excel` give rows of `cells`. Among them `layout` finds the header and the
body, and `numbers` and `categories` work out the columns. `spss_stata` (with SAS) and `r_data`
(through `r_objects`) give columns whose types `declared` believes. Compiled libraries run in a
process of their own: `isolated` starts `worker`.
"""

from .source import SUFFIXES
from .table import read_table, sheet_names

__all__ = ["SUFFIXES", "read_table", "sheet_names"]
