import dataclasses

import pytest
from hypothesis import HealthCheck, settings

from nltk_lcfrs.limits import LIMITS

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def limits():
    """Let a test move the limits, and put them back afterwards."""
    before = dataclasses.asdict(LIMITS)
    yield LIMITS
    for name, value in before.items():
        setattr(LIMITS, name, value)
