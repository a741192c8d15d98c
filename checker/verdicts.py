"""Which verdicts are a yes, which a no, and which neither: the exit codes."""

YES, NO, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130

_VERDICTS = {
    YES: "solution simulated agree unique unique-up-to equivalent equivalent-up-to exported proved closed "
    "holds listed copied",
    NO: "not-solution assertion-failed stuck disagree not-unique different fails",
    BAD_INPUT: "bad-input",
    UNDECIDED: "undecided open-goals not-closed",
}
EXIT_CODES = {verdict: code for code, verdicts in _VERDICTS.items() for verdict in verdicts.split()}
