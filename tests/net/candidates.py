"""Programs and candidates for the checker's net, and changes to a candidate that must keep its verdict."""

from dataclasses import replace
from fractions import Fraction

from checker.formats.traj import format_traj
from semantics.declarative.decide import check
from semantics.declarative.definition.readings import Reading
from semantics.errors import InputError
from semantics.model.trajectory import Claims, Joint, Trajectory
from semantics.reals import T


def flowing_program(rng):
    """Flows that resets override, perhaps with a mode, an output, a pulse or an uncertain start."""
    one_of = rng.choice

    def number():
        return one_of(["1", "0", "2", "-1", "3", "1/2"])

    orders = {name: one_of([1, 1, 2]) for name in one_of(["x", "xy"])}
    modal = rng.random() < 0.3

    def flow(name):
        inputs = ["x"] * (name == "y" and orders[name] == 1) + ["m + 1"] * modal
        return "[](" + name + "'" * orders[name] + f" = {one_of(['1', '-1', '2', *inputs])})"

    def reset():
        name = one_of(list(orders))
        edge = one_of([f"{name}- = {number()}", f"t = {one_of([1, 2])}"])
        speeds = [f"{name}' = -{name}'-/2", f"{name}' = 1"] * (orders[name] == 2)
        effects = [f"{name} = {number()}", f"{name} = {name}- + 1", f"{name} > 3", *speeds]
        return f"[]({edge} => {one_of(effects + ['m = 1 - m-'] * modal)})"

    start = [one_of([f"{name} = {number()}"] * 3 + [f"0 < {name} < 2"]) for name in orders]
    start += [f"{name}' = {number()}" for name in orders if orders[name] == 2] + ["m = 0"] * modal
    weak = [*map(flow, orders), *["[](m' = 0)"] * modal]
    strong = dict.fromkeys(reset() for _ in range(one_of([1, 2])))
    modules = [" & ".join(start), f"({', '.join(weak)}) << ({', '.join(strong)})"]
    effect = one_of(["f = 1", "f = x", "[](f = 2)", "\\a.(a = 1 & f = a)"])
    extras = ["[](f = 2*x)", "[](f > x)", f"[](f = 0) << [](x- {one_of(['>=', '='])} {number()} => {effect})"]
    return ", ".join([*modules, *rng.sample(extras, one_of([0, 1, 1]))]) + "."


def switching_program(rng, copies=False, priorities=True, lasting=False):
    """Modules A, B, ... with guards, `[]` consequents and perhaps copies, for values that are steps."""
    one_of = rng.choice

    def comparison(names):
        name = one_of(names)
        return f"{name} {one_of(['=', '=', '=', '>=', '<=', '!='])} {one_of([0, 0, 1])}"

    def effect():
        always = [f"[]({comparison('xy')})", f"[](t > 2 => {comparison('xy')})"]
        return one_of(always if lasting else [comparison("xy"), comparison("xy"), "x' = 0", *always])

    def rule(copies):
        instant = one_of(["t = 1", "t = 1", "t = 2", "t = 1/2", f"t = 1 & {comparison('xy')}"])
        guard = one_of([instant, instant, "t > 1", comparison(["x", "y", "x-", "y-"])])
        if copies and rng.random() < 0.5:
            bodies = ["a = a + 1", "a = 1", "a = 1 & x = a - 1", "a^2 >= 0 => y = 1", "a > t & y = 0"]
            if rng.random() < 0.5:
                return f"[]({guard} => \\a.({one_of(bodies)}))"
            return f"[]({instant} => \\a.[]({one_of(bodies)}))"
        return one_of([f"[]({comparison('xy')})", "[](x' = 0)", *[f"[]({guard} => {effect()})"] * 3])

    names = "ABCD"[: one_of([2, 3, 3, 4])]
    pairs = [f"{a} << {b}" for i, a in enumerate(names) for b in names[i + 1 :] if rng.random() < 0.6]
    # With copies in more than two modules, the search for a completion can take minutes to give up.
    makers = rng.sample(names, 2) if copies else []
    definitions = " ".join(f"{name} <=> {rule(name in makers)}." for name in names)
    return f"{definitions} {', '.join([*names, *pairs * priorities])}."


def switching_candidate(rng, program, ramps=False):
    """Text with all values stated but derivatives and copies. Most of the time nothing changes."""
    now = {name: rng.choice([0, 0, 1]) for name in program.orders}
    lines = []
    for time in range(3):
        for head in (f"at {time}", f"until {time + 1}"):
            now = {name: rng.choice([0, 1, 2]) if rng.random() < 0.12 else x for name, x in now.items()}
            ramp = " + t - 2" * (ramps and time == 2)  # which breaks equations with no jump
            lines.append(f"{head}: " + ", ".join(f"{name} = {x}{ramp}" for name, x in now.items()))
    return "\n".join(lines)


def with_idle_joints(rng, run):
    """At halves of whole times, where guards of the generated programs turn true, and elsewhere."""
    joints, pieces = [], []
    for joint, piece in zip(run.joints, run.pieces, strict=False):
        joints.append(joint)
        start, end = joint.time, piece.end or joint.time + 8
        for share in sorted(rng.sample(range(1, 6), rng.choice([0, 1, 2]))):
            time = start + (end - start) * Fraction(share, 6)
            pieces.append(replace(piece, end=time))
            joints.append(
                Joint(time, {c: f.substitute({T: time}) for c, f in piece.functions.items()}, piece.claims)
            )
        pieces.append(piece)
    return replace(run, joints=(*joints, *run.joints[len(run.pieces) :]), pieces=tuple(pieces))


def without_idle_joints(run):
    """For a run without parameters or claims. A joint goes if it states just what both its pieces do."""
    joints, pieces = [run.joints[0]], [run.pieces[0]]
    for joint, piece in zip(run.joints[1:], run.pieces[1:], strict=False):
        if piece.functions == pieces[-1].functions and _is_idle(joint, piece):
            pieces[-1] = replace(pieces[-1], end=piece.end)
        else:
            joints.append(joint)
            pieces.append(piece)
    return replace(run, joints=(*joints, *run.joints[len(run.pieces) :]), pieces=tuple(pieces))


def _is_idle(joint, piece):
    return joint.values == {c: f.substitute({T: joint.time}) for c, f in piece.functions.items()}


def with_values_left_out(rng, run):
    """Single values, whole variables, or all of a variable but its derivatives; and the claims."""
    names = sorted({c.name for piece in run.pieces for c in piece.functions})
    lowest = {name: rng.choice([0, 0, 0, 1, 9]) for name in names}
    at_joints, on_pieces = rng.choice([0, 0.5, 1]), rng.choice([0, 0, 0.3, 0.6])

    def some(values, share):
        return {c: x for c, x in values.items() if c.order >= lowest.get(c.name, 0) and rng.random() >= share}

    joints = (replace(j, values=some(j.values, at_joints), claims=Claims()) for j in run.joints)
    pieces = (replace(p, functions=some(p.functions, on_pieces), claims=Claims()) for p in run.pieces)
    partial = Trajectory(tuple(joints), tuple(pieces), run.given)
    return partial if run.given.parameters or rng.random() < 0.5 else without_idle_joints(partial)


def verdict(program, run, reading=Reading.DYNAMIC):
    """None for a program that the semantics refuses, as it would need uncountably many copies."""
    try:
        return check(program, [run], reading)[0]
    except InputError as error:
        assert "uncountably many" in str(error)
        return None


def story(seed, text, program, *runs):
    """All that it takes to see a failure again."""
    return f"seed {seed}\n{text}\n" + "---\n".join(format_traj([run], program) for run in runs)
