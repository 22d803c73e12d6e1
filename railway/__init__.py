"""Railway requests, their rules and their timetables."""

from railway.check import check_fixed
from railway.errors import InvalidInput
from railway.limits import Limits
from railway.progress import Progress
from railway.request import Request
from railway.result import Result
from railway.solve import solve, warm_up
from railway.validation import parse_request

__all__ = [
    "InvalidInput",
    "Limits",
    "Progress",
    "Request",
    "Result",
    "check_fixed",
    "parse_request",
    "solve",
    "warm_up",
]
