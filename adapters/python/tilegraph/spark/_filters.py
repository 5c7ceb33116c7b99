"""Turns the filters of a query into a selection of vertices.

A filter is None if it is unknown, ["and" or "or", filter, ...], ["in", column, value, ...], or
["<", "<=", ">" or ">=", column, value].
"""

from typing import Any

from ..partitioned._partition import Selection


def select_vertices(condition: Any, column: str) -> Selection:
    """Returns a superset of the values of column in the rows that satisfy condition."""
    if condition is None:
        return Selection()
    operator, *operands = condition
    if operator in ("and", "or"):
        selections = [select_vertices(operand, column) for operand in operands]
        return _intersect(selections) if operator == "and" else _unite(selections)
    if operands[0] != column:
        return Selection()
    if operator == "in":
        return Selection(vertices=frozenset(operands[1:]))
    if operator in (">", ">="):
        return Selection(first=max(0, operands[1] + (operator == ">")))
    last = operands[1] - (operator == "<")
    return Selection(last=last) if last >= 0 else Selection(vertices=frozenset())


def _intersect(selections: list[Selection]) -> Selection:
    sets = [each.vertices for each in selections if each.vertices is not None]
    first = max((each.first for each in selections), default=Selection.first)
    last = min((each.last for each in selections), default=Selection.last)
    if first > last:
        return Selection(vertices=frozenset())
    return Selection(first, last, frozenset.intersection(*sets) if sets else None)


def _unite(selections: list[Selection]) -> Selection:
    vertices = frozenset(vertex for each in selections for vertex in each.list_vertices() or ())
    ranges = [each for each in selections if each.vertices is None]
    if not ranges:
        return Selection(vertices=vertices)
    return Selection(min(vertices.union(each.first for each in ranges)),
                     max(vertices.union(each.last for each in ranges)))
