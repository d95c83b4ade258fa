"""A drawing as PNG, for Word."""

from io import BytesIO

from matplotlib import style
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from conformance.reports.drawing import INK, Boxes, Drawing, Label

_DPI = 240
_POINTS_PER_INCH = 72
# It comes with matplotlib, has Cyrillic, and matches Times.
_FONT = "STIXGeneral"
_SIDES = {"start": "left", "middle": "center", "end": "right"}


def png(drawing: Drawing) -> bytes:
    # A user's matplotlibrc must not restyle a protocol.
    with style.context("default"):
        figure = Figure((drawing.width / _POINTS_PER_INCH, drawing.height / _POINTS_PER_INCH))
        points = Affine2D().scale(1 / drawing.width, -1 / drawing.height).translate(0, 1) + figure.transFigure
        for order, shape in enumerate(drawing.shapes):
            if isinstance(shape, Label):
                font = {"family": _FONT, "size": shape.size, "weight": "bold" if shape.bold else "normal"}
                side = _SIDES[shape.anchor]
                figure.text(shape.x, shape.y, shape.text, font, color=INK, ha=side, transform=points, parse_math=False)
            elif isinstance(shape, Boxes):
                corners = [[(x, y), (x + w, y), (x + w, y + h), (x, y + h)] for x, y, w, h in shape.boxes]
                boxes = PolyCollection(corners, facecolors=shape.fill, linewidths=0, antialiaseds=False)
                boxes.set(transform=points, zorder=order)
                figure.add_artist(boxes)
            else:
                lines = LineCollection([[ends[:2], ends[2:]] for ends in shape.segments], linewidths=shape.width)
                lines.set(color=shape.colour, linestyle="--" if shape.dashed else "-", transform=points, zorder=order)
                figure.add_artist(lines)
        stream = BytesIO()
        figure.savefig(stream, format="png", dpi=_DPI, metadata={"Software": None})
    return stream.getvalue()
