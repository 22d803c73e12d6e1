"""What a call is refused with."""

import pytest

from railway import InvalidInput


def faults(call, *arguments, **options):
    """The messages of the `InvalidInput` that a call must raise, by place."""
    with pytest.raises(InvalidInput) as refusal:
        call(*arguments, **options)
    return dict(refusal.value.errors)
