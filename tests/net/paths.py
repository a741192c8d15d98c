"""Whether a run is a path of an automaton, read back from what `hydla automaton` prints."""

import re
from xml.etree import ElementTree

from semantics.syntax import ast
from semantics.syntax.ast import Component
from semantics.syntax.parser import parse_guard
from tests.net.plain_runs import instants, true


def _whole(texts):
    return parse_guard(" & ".join(texts) or "$TRUE")


def _leaves_at(run, starts, locations, edges, formulas):
    """`locations` tell if a run may be in them at an instant, and `edges` if it may take them."""
    current = set()
    for at in instants(run, formulas):
        if at.between:
            current = {name for name in current if locations[name](at)}
        elif not at.time:
            current = starts(at)
        else:
            staying = {name for name in current if not _jumping(at) and locations[name](at)}
            current = staying | {target for source, target, takes in edges if source in current and takes(at)}
        if not current:
            return at.time
    return None


def _jumping(at):
    return {c for c, x in at.values.items() if not c.order and not at.lefts[c] == x == at.rights[c]}


def leaves_json_at(run, printed):
    """The first time at which no path follows the run, or None."""
    flows = {place["name"]: _whole(place["flow"]) for place in printed["locations"]}
    inside = {place["name"]: _whole(place["flow"] + place["invariant"]) for place in printed["locations"]}
    conditions = [_whole(edge["guard"] + edge["reset"]) for edge in printed["edges"]]

    def starts(at):
        # A start that keeps a parameter's name says nothing that one run could contradict.
        return {
            start["location"]
            for start in printed["starts"]
            if "p[" in start["condition"]
            or true(parse_guard(start["condition"]), at._replace(values=at.rights))
        }

    def takes(edge, condition):
        named = {*_whole(edge["reset"]).mentioned, *flows[edge["target"]].mentioned}
        moving = {c.name for c in named} | set(edge.get("free", ()))
        return lambda at: (
            true(condition, at) and all(c.name in moving or at.lefts[c] == at.rights[c] for c in _jumping(at))
        )

    locations = {name: lambda at, formula=formula: true(formula, at) for name, formula in inside.items()}
    edges = [
        (e["source"], e["target"], takes(e, c)) for e, c in zip(printed["edges"], conditions, strict=True)
    ]
    return _leaves_at(run, starts, locations, edges, [*inside.values(), *conditions])


def leaves_spaceex_at(run, xml):
    """Likewise. A SpaceEx model has no values at the instant of a jump, only those before and after it."""
    root = ElementTree.fromstring(xml.encode())

    def parts(node, tag):
        text = re.sub("_(d+)", lambda found: "'" * len(found[1]), node.findtext(f"{{*}}{tag}") or "")
        return [part for part in text.replace("==", "=").split(" & ") if part and part != "t' = 1"]

    def rated(at):
        """With the rates of the variables that have no derivative in the program."""
        step = next(step for step in run if step.time <= at.time < step.end)
        return at._replace(
            values=at.rights | {c.derivative: step.at(c.derivative, at.time) for c in at.values}
        )

    def takes(guard, assignments):
        given = {
            Component(name.rstrip("'"), name.count("'")): parse_guard(f"0 = {x}").right
            for name, x in assignments
        }

        def taken(at):
            before = at._replace(values=at.lefts)
            outcomes = (ast.Comparison("=", x, ast.Number(at.rights[c])) for c, x in given.items())
            return true(guard, before) and all(true(outcome, before) for outcome in outcomes)

        return taken

    places = {node.get("id"): node for node in root.findall(".//{*}location")}
    invariants = {name: _whole(parts(node, "invariant")) for name, node in places.items()}
    flows = {name: _whole(parts(node, "flow")) for name, node in places.items()}
    locations = {
        name: lambda at, name=name: true(invariants[name], at) and true(flows[name], rated(at))
        for name in places
    }
    transitions = root.findall(".//{*}transition")
    guards = [_whole(parts(node, "guard")) for node in transitions]
    edges = [
        (
            node.get("source"),
            node.get("target"),
            takes(guard, [a.split(" := ") for a in parts(node, "assignment")]),
        )
        for node, guard in zip(transitions, guards, strict=True)
    ]
    smooth = [step._replace(values={c: step.at(c, step.time) for c in step.values}) for step in run]
    return _leaves_at(smooth, lambda at: set(places), locations, edges, [*invariants.values(), *guards])
