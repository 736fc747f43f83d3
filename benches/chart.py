"""A grouped bar chart on a logarithmic scale, as SVG."""

import math
from pathlib import Path

COLOURS = ["#8a8f98", "#e69f00", "#56b4e9", "#0060a8"]
WIDTH, LEFT, RIGHT, TOP, BAR, GAP = 760, 90, 60, 56, 12, 12


def write_chart(path: Path, groups: dict[str, dict[str, float | None]]) -> None:
    series = list(next(iter(groups.values())))
    decades = math.ceil(math.log10(max(rate or 1 for group in groups.values() for rate in group.values())))
    step = BAR * len(series) + GAP
    bottom = TOP + step * len(groups)

    def x_of(rate: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * math.log10(max(rate, 1)) / decades, 1)

    def text(x: float, y: float, words: str, anchor: str = "start") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'

    def box(x: float, y: float, width: float, colour: str) -> str:
        return f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{BAR - 1}" fill="{colour}"/>'

    parts = [text(LEFT, 18, "Millions of values read a second, one thread, logarithmic scale")]
    for index, (name, colour) in enumerate(zip(series, COLOURS)):
        parts += [box(LEFT + 110 * index, 30, BAR, colour), text(LEFT + 110 * index + 17, 40, name)]
    for decade in range(decades + 1):
        x = x_of(10**decade)
        parts.append(f'<path d="M{x} {TOP - 4}V{bottom}" stroke="#ddd"/>')
        parts.append(text(x, bottom + 14, f"{10**decade:,}", "middle"))
    for row, (name, rates) in enumerate(groups.items()):
        parts.append(text(LEFT - 8, TOP + step * row + 2 * BAR + 3, name, "end"))
        for index, (rate, colour) in enumerate(zip(rates.values(), COLOURS)):
            if rate:
                y = TOP + step * row + BAR * index
                parts += [box(LEFT, y, x_of(rate) - LEFT, colour), text(x_of(rate) + 4, y + 10, f"{rate:,.0f}")]
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 24}" font-family="sans-serif" font-size="11">'
    path.write_text("\n".join([head, '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>\n"]))
