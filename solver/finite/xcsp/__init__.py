"""Reading the binary part of XCSP3."""

from os import PathLike
from xml.etree.ElementTree import Element

from solver.finite.errors import InvalidProblem
from solver.finite.problem import Problem
from solver.finite.xcsp.constraints import post_all
from solver.finite.xcsp.document import load_document, unsupported
from solver.finite.xcsp.variables import Variables


def read_xcsp(path: str | PathLike[str]) -> Problem:
    """Read an XCSP3 file, plain or compressed. `InvalidProblem` names what is wrong or not supported."""
    instance = load_document(path)
    _check_kind(instance)
    problem = Problem()
    variables = Variables(problem)
    for declaration in instance.findall("variables/*"):
        variables.declare(declaration)
    try:
        for constraints in instance.findall("constraints"):
            post_all(constraints, variables)
    except RecursionError:
        raise InvalidProblem("Blocks or expressions are nested too deeply.") from None
    return problem


def _check_kind(instance: Element) -> None:
    if instance.tag != "instance":
        raise InvalidProblem(f"This is not XCSP3: it begins with <{instance.tag}>, not <instance>.")
    if instance.find("presentation") is not None or instance.get("format", "XCSP3") != "XCSP3":
        raise InvalidProblem("Only XCSP3 is supported, and this is another format, such as XCSP 2.1.")
    if instance.get("type", "CSP") != "CSP":
        raise InvalidProblem(f"An instance of type {instance.get('type')!r} is not supported, only 'CSP'.")
    for section in instance:
        if section.tag not in ("variables", "constraints", "annotations"):
            raise unsupported(section)
    if instance.find("variables") is None:
        raise InvalidProblem("The instance has no <variables>.")
