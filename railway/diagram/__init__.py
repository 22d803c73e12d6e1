"""The time-distance diagram, as SVG."""

from railway.diagram.sheet import draw

__all__ = ["draw"]
