"""Why a problem is refused."""


class InvalidProblem(ValueError):
    """A problem, a file or a choice of algorithm that cannot be used."""
