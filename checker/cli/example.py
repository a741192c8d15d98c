"""`hydla example`."""

from __future__ import annotations

import click

from checker.cli import frame


@frame.command(example="hydla example\nhydla example ball")
@click.argument("name", required=False)
@click.option("-o", "--output", default=".", metavar="DIR", help="Where to copy it [default: here].")
def command(name: str | None, output: str) -> frame.Reply:
    """List the starter examples, or copy one out."""
    import shlex

    from checker.starters import copy_example, examples
    from checker.views.values import table

    if name is None:
        known = examples()
        lines = [*table(known.items()), "", "Copy one out with: hydla example NAME"]
        return frame.Reply({"verdict": "listed", "examples": known}, "\n".join(lines))
    paths = copy_example(name, output)
    files = [str(path) for path in paths]
    following = shlex.join(
        str(paths[0].with_name(name.removesuffix(".hydla") + suffix)) for suffix in (".hydla", ".traj")
    )
    text = f"copied: {', '.join(files)}\nnext: hydla check {following}"
    return frame.Reply({"verdict": "copied", "files": files}, text)
