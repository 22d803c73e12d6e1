"""Railway requests, their rules and their timetables."""

from railway.check import check_fixed
from railway.errors import InvalidInput
from railway.limits import Limits
from railway.request import Request
from railway.result import Result
from railway.validation import parse_request

__all__ = ["InvalidInput", "Limits", "Request", "Result", "check_fixed", "parse_request"]
