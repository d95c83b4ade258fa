from io import BytesIO
from itertools import pairwise

import pytest
from msgspec.structs import replace
from PIL import Image, ImageColor

from conformance.data.checks import ErrorMap, ErrorProfile
from conformance.reports.charts import charts, legend
from conformance.reports.drawing import Boxes, Label, Strokes
from conformance.reports.raster import png
from tests.reports.support import results_of


def drawn(grid=None, profile=None, **changes):
    check = replace(results_of("failing").checks[0], error_map=grid, error_profiles=[profile] if profile else [])
    (drawing,) = charts([replace(check, **changes)], "ru")
    return drawing


def shapes(drawing, kind):
    return [shape for shape in drawing.shapes if isinstance(shape, kind)]


def test_in_greyscale_darker_is_always_worse():
    greys = [ImageColor.getcolor(boxes.fill, "L") for boxes in shapes(legend("en"), Boxes)[:5]]
    assert all(lighter - darker >= 25 for lighter, darker in pairwise([255 + 5, *greys]))


@pytest.mark.parametrize("share", [1.0, None], ids=["a narrow miss", "a crash"])
def test_a_failed_cell_is_dark_and_marked_where_it_lies(share):
    used = [[0.0, None], [1.0, share]]
    drawing = drawn(ErrorMap(x="rho15", y="t", x_range=(760, 914), y_range=(0, 100), limit_used=used, failed=[(1, 1)]))
    picture = Image.open(BytesIO(png(drawing))).convert("L")

    def grey(across, down):
        return picture.getpixel((round(across * picture.width), round(down * picture.height)))

    cold_light, cold_heavy, hot_light, hot_heavy = (grey(x, y) for y in (0.7, 0.25) for x in (0.3, 0.85))
    assert hot_heavy < 110 < hot_light < cold_light < cold_heavy == 255
    crosses, outline, _ = shapes(drawing, Strokes)
    assert (len(crosses.segments), len(outline.segments)) == (2, 4)


def test_a_profile_marks_the_limit_and_what_lies_beyond_it():
    profile = ErrorProfile(input="p", range=(0, 10.3), lowest=[-0.002, None, -0.015], highest=[0.002, None, 0.02])
    drawing = drawn(profile=profile, max_error=0.02, limit_used=2.0)
    (limits,) = (strokes for strokes in shapes(drawing, Strokes) if strokes.dashed)
    upper, lower = (segment[1] for segment in limits.segments)
    (_, top, _, height), (_, start, _, _) = shapes(drawing, Boxes)[1].boxes
    assert (top + height, start) == pytest.approx((upper, lower))
    assert height == pytest.approx((lower - upper) / 2, abs=1)
    labels = {label.text: label.y for label in shapes(drawing, Label)}
    assert (labels["0,01"], labels["−0,01"]) == pytest.approx((upper, lower), abs=3)
