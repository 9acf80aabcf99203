"""`what_if`: a finished result under sliders for what its reader doubts."""

from .explorer import what_if

__all__ = ["what_if"]
