"""Small hybrid programs, each a function of its seed.

A program has flows, which resets and switches override. Any of these may come with it: a mode, a control
variable, a default, an output, an invariant, a module that has nothing to do with the rest, an uncertain
start. Nothing here sees to it that a program makes sense: many get stuck, or have several solutions.
"""

from random import Random


def program(seed):
    return _Writer(Random(seed)).program()


class _Writer:
    def __init__(self, random):
        self.random = random
        self.orders = {name: self.one_of(1, 2) for name in self.one_of("x", "xy")}
        self.speeds = {name: f"{name}'" for name, order in self.orders.items() if order == 2}
        if "x" in self.speeds and self.chance(0.4):
            self.speeds["x"] = "v"
        self.modal, self.controlled = self.chance(0.4), self.chance(0.25)

    def one_of(self, *options):
        return self.random.choice(options)

    def chance(self, probability):
        return self.random.random() < probability

    def number(self):
        return self.one_of("1", "0", "2", "-1", "3", "-2", "1/2")

    def program(self):
        weak = [self.flow(name) for name in self.orders] + ["[](m' = 0)"] * self.modal
        if self.chance(0.2):
            weak = [f"[]({' & '.join(module[2:] for module in weak)})"]
        count = self.one_of(0, 0, 1, 2) if self.controlled else self.one_of(1, 2, 3)
        strong = dict.fromkeys(self.override() for _ in range(count))
        levels = [f"({self.one_of(', ', ', ', ', ', ' << ').join(weak)})"]
        levels += [f"({self.one_of(', ', ' << ').join(strong)})"] * bool(strong)
        levels += self.one_of([], [], [], [], ["[](1 = 1)"], ["[](z = 0)"])
        modules = [self.start(), " << ".join(levels)]
        if self.controlled:
            modules.append(self.control())
        for probability, extra in ((0.35, self.default), (0.12, self.output), (0.06, self.unrelated)):
            if self.chance(probability):
                modules.append(extra())
        return ", ".join(modules) + "."

    def start(self):
        uncertain = self.one_of("0 < x < 2", "0 < x < 2", "0 <= x < 3", "1 <= x <= 2")
        values = [uncertain if self.chance(0.25) else f"x = {self.number()}"]
        values += [f"{name} = {self.number()}" for name in (*list(self.orders)[1:], *self.speeds.values())]
        return " & ".join(values + ["m = 0"] * self.modal)

    def highest(self, name):
        return self.speeds.get(name, name) + "'"

    def equation(self, name):
        inputs = ["x"] * (name == "y" and self.orders[name] == 1) + ["m + 1"] * self.modal
        rate = self.one_of("1", "-1", "2", "-3", *inputs)
        if name == "x" and self.controlled:
            rate = self.one_of("u", "u", "u", "u - 1", "2*u")
        elif name == "y" and self.chance(0.1):
            rate = self.one_of("abs(x)", "abs(x - 1)", "floor(x)")
        elif list(self.orders.values()) == [1] and self.chance(0.15):
            rate = self.one_of("-x", "3 - x", "x")
        return f"{self.highest(name)} = {rate}"

    def flow(self, name):
        flow = self.equation(name)
        if self.modal and self.chance(0.5):
            flow = f"(m = 0 => {flow}) & (m = 1 => {self.equation(name)})"
        if self.speeds.get(name) == "v":
            return self.one_of(f"[](x' = v & {flow})", f"[](x' = v & {flow})", f"[](x' = v) & []({flow})")
        return f"[]({flow})"

    def read(self, component):
        """A left limit, or at times the current value."""
        return component + self.one_of("-", "-", "")

    def guard(self):
        name = self.one_of(*self.orders)
        value = self.read(self.one_of(name, name, self.speeds.get(name, name)))
        if self.chance(0.12):
            value = self.one_of(f"abs({value})", f"abs({value} - 1)", f"floor({value})")
        relation = self.one_of("=", "=", "=", "=", "=", "=", ">=", "<=", ">", "<")
        edges = [f"{value} {relation} {self.number()}"] * 3 + [f"t {relation} {self.one_of(1, 2)}"]
        edges += [f"{self.read('x')} {relation} {self.read('y')}"] * ("y" in self.orders)
        modes = [" & m- = 0", " & m- = 1"] * self.modal
        return self.one_of(*edges) + self.one_of("", "", "", f" & x- >= {self.number()}", *modes)

    def reset(self):
        name = self.one_of(*self.orders)
        resets = [f"{name} = {self.number()}", f"{name} = {name}- + 1"]
        if speed := self.speeds.get(name):
            resets += [f"{speed} = -{speed}-", f"{speed} = -{speed}-/2", f"{speed} = 1"]
        return self.one_of(*resets, *["m = 1 - m-", self.one_of("m = 0", "m = 1")] * self.modal)

    def override(self):
        """A reset; or at times two at once, another flow, or an invariant."""
        name = self.one_of(*self.orders)
        if self.chance(0.05):
            return f"[]({name} {self.one_of('<=', '>=', '<', '>')} {self.number()})"
        if self.chance(0.15):
            return f"[]({self.guard()} => {self.highest(name)} = {self.number()})"
        resets = dict.fromkeys(self.reset() for _ in range(1 + self.chance(0.1)))
        return f"[]({self.guard()} => {' & '.join(resets)})"

    def control(self):
        """Guards that set `u`: on either side of a level, in three regions, or against a default."""
        value = self.one_of("x", "x", "x-", self.speeds.get("x", "x"), *self.orders)
        level = self.one_of(0, 1, 2, -1)
        below, above = self.one_of(("<", ">="), ("<=", ">"))
        low, middle, high = self.random.sample(["1", "-1", "0", "2", "-2"], 3)
        under = f"[]({value} {below} {level} => u = {low})"
        return self.one_of(
            f"{under}, []({value} {above} {level} => u = {high})",
            f"{under}, []({value} {above} {level} => u = {high})",
            f"{under}, []({value} {above} {level} & {value} {below} {level + 1} => u = {middle}), "
            f"[]({value} {above} {level + 1} => u = {high})",
            f"[](u = {high}) << {under}",
        )

    def default(self):
        guard = f"{self.read('x')} {self.one_of('>', '>=', '=', '<')} {self.number()}"
        chain = f"[](f = 0) << []({guard} => {self.one_of('f = 1', 'f = x', '[](f = 2)')})"
        return chain + (f" << []({self.guard()} => f = 3)" if self.chance(0.2) else "")

    def output(self):
        term = self.one_of("abs(x)", "abs(x - 1)", "floor(x)", "x - floor(x)", "2*x", self.highest("x"))
        return f"[](w = {term})"

    def unrelated(self):
        return self.one_of("c = 0 & [](c' = 1)", "c = 0, [](c' = 1) << [](c- = 1 => c = 0)", "[](c = t)")
