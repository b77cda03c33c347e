import os
import sys
from collections.abc import Iterator

import pandas as pd
import pytest
from pyspark.sql import SparkSession
from support import Baskets, long_frame, random_baskets


@pytest.fixture(scope="session")
def baskets() -> Baskets:
    """Baskets of which none is empty, so that every layout can hold them."""
    return [basket for basket in random_baskets(1) if basket]


@pytest.fixture
def sales(baskets: Baskets) -> pd.DataFrame:
    return long_frame(baskets)


@pytest.fixture(scope="session")
def spark() -> Iterator[SparkSession]:
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    settings = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",  # The jobs are too short to gain from more.
    }
    with SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as session:
        yield session
