"""How much the reader accepts."""

from ..errors import InputError

MAX_BYTES = 500_000_000  # for the file, and again for its contents once unpacked
MAX_COLUMNS = 20_000
MAX_CELLS = 50_000_000
MAX_MEMORY = 4_000_000_000  # for a compiled library, where the system can enforce it

WAY_OUT = "Save a copy with only the rows and columns that you need."


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise InputError(f"{what} is above the limit of {MAX_BYTES / 1e6:g} MB. {WAY_OUT}")


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The table has {columns:,} columns, above the limit of {MAX_COLUMNS:,}. {WAY_OUT}"
        )
    if rows * columns > MAX_CELLS:
        raise InputError(f"The table is above the limit of {MAX_CELLS:,} cells. {WAY_OUT}")
