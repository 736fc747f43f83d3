"""A table as text for the prompt, and as HTML for a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

MOST_COLUMNS = 40
_LONGEST_CELL = 40


def _heading(title: str, count: int) -> str:
    shown = f", of which the first {MOST_COLUMNS} are shown" if count > MOST_COLUMNS else ""
    return f"{title}: {count} column{'' if count == 1 else 's'}{shown}"


def as_text(title: str, columns: Sequence[tuple[str, str]], units: Mapping[str, str]) -> str:
    shown = columns[:MOST_COLUMNS]
    names, types = (max((len(it[side]) for it in shown), default=0) for side in (0, 1))
    lines = (f"  {name:{names}}  {kind:{types}}  {units.get(name, '')}" for name, kind in shown)
    return "\n".join([_heading(title, len(columns)), *map(str.rstrip, lines)])


def _cell(value: object) -> str:
    text = "" if value is None else f"[{len(value)} items]" if isinstance(value, list) else value
    text = str(text)
    return escape(text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…")


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"


def as_html(
    title: str,
    columns: Sequence[tuple[str, str]],
    units: Mapping[str, str],
    rows: Iterable[Mapping[str, object]],
) -> str:
    shown = columns[:MOST_COLUMNS]
    head = _row("th", (escape(name) for name, _ in shown))
    head += _row("td", (f"<small>{escape(units.get(name, kind))}</small>" for name, kind in shown))
    body = "".join(_row("td", map(_cell, row.values())) for row in rows)
    heading = escape(_heading(title, len(columns)))
    return f"<p>{heading}</p><table><thead>{head}</thead><tbody>{body}</tbody></table>"
