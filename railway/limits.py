"""The largest input that is taken."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Limits:
    json_bytes: int = 16 * 2**20
    json_depth: int = 32
    upload_bytes: int = 200 * 2**20
    unpacked_bytes: int = 2 * 2**30
    locations: int = 500
    trains: int = 5_000
    pair_legs: int = 50_000_000  # Train pairs × legs, of pairs whose time windows overlap.
    time_limit: float = 3_600


DEFAULT_LIMITS = Limits()
