"""A run's figures as SVG, the same on its page and in its report. All read in black and white.

Diagrams are for inlining: they use presentation attributes only. Plots stand alone, for an <img>, which
cannot load a font: their text is drawn as outlines. A PDF has the font, and asks for `outlined=False`.
"""

from calculations.figures.block_diagram import block_diagram
from calculations.figures.fault_tree_diagram import fault_tree_diagram
from calculations.figures.pfd_curve import pfd_curve
from calculations.figures.uncertainty import distribution, tornado

__all__ = ["block_diagram", "distribution", "fault_tree_diagram", "pfd_curve", "tornado"]
