"""A picture as boxes, strokes and labels, in points from its top left corner.

Plotting fifty charts with matplotlib takes longer than the run that they show, so these go straight to SVG.
"""

from html import escape
from typing import Literal

from msgspec import Struct, field

Segment = tuple[float, float, float, float]
INK = "#1a1a1a"


class Boxes(Struct):
    fill: str
    boxes: list[Segment]
    """Left, top, width and height."""


class Strokes(Struct):
    colour: str
    width: float
    segments: list[Segment]
    dashed: bool = False


class Label(Struct):
    x: float
    y: float
    """Of the baseline."""
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    size: float = 7.5
    bold: bool = False


class Drawing(Struct):
    width: float
    height: float
    description: str
    """For readers who cannot see it."""
    shapes: list[Boxes | Strokes | Label] = field(default_factory=list)


def svg(drawing: Drawing, font: str = "inherit") -> str:
    size = f'viewBox="0 0 {drawing.width:g} {drawing.height:g}" width="{drawing.width:g}pt"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} height="{drawing.height:g}pt" font-family="{font}" '
        f'role="img" aria-label="{escape(drawing.description)}">{"".join(map(_element, drawing.shapes))}</svg>'
    )


def _element(shape: Boxes | Strokes | Label) -> str:
    if isinstance(shape, Label):
        weight = ' font-weight="bold"' if shape.bold else ""
        place = f'x="{shape.x:.1f}" y="{shape.y:.1f}" text-anchor="{shape.anchor}"'
        return f'<text {place} font-size="{shape.size:g}" fill="{INK}"{weight}>{escape(shape.text)}</text>'
    if isinstance(shape, Boxes):
        path = "".join(f"M{x:.4g} {y:.4g}H{x + w:.4g}V{y + h:.4g}H{x:.4g}z" for x, y, w, h in shape.boxes)
        return f'<path fill="{shape.fill}" d="{path}"/>' if path else ""
    path = "".join("M{:.4g} {:.4g}L{:.4g} {:.4g}".format(*segment) for segment in shape.segments)
    ends = 'stroke-dasharray="3 2"' if shape.dashed else 'stroke-linecap="square"'
    return (
        f'<path fill="none" stroke="{shape.colour}" stroke-width="{shape.width:g}" {ends} d="{path}"/>' if path else ""
    )
