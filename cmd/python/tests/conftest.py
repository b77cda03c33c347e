import pandas as pd
import pytest
from support import Baskets, long_frame, random_baskets


@pytest.fixture(scope="session")
def baskets() -> Baskets:
    """Baskets of which none is empty, so that every layout can hold them."""
    return [basket for basket in random_baskets(1) if basket]


@pytest.fixture
def sales(baskets: Baskets) -> pd.DataFrame:
    return long_frame(baskets)
