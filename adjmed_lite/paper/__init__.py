"""The paper's published figures and designs, and their reproduction.

Haixiang Zhang, "Efficient Adjusted Joint Significance Test and Sobel-Type Confidence
Interval for Mediation Effect", arXiv:2302.02288.
"""

from .layout import real_data, side_by_side, tally
from .published import TABLES, printed, printed_real_data, stored
from .reproduction import reproduce

__all__ = [
    "TABLES",
    "printed",
    "printed_real_data",
    "real_data",
    "reproduce",
    "side_by_side",
    "stored",
    "tally",
]
