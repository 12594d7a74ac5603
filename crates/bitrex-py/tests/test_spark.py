"""The recipe, on a local cluster of two worker processes."""

import random
import runpy
import sys
from pathlib import Path

import drawn
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import SparkSession

import bitrex


def test_the_rows_are_those_of_one_process(tmp_path, monkeypatch):
    rng, letters = random.Random(1), "abcdefghijkéñ東"
    words = {f"word {number}": drawn.text(rng, 8, 14, letters) for number in range(2_000)}
    patterns, listed = bitrex.PatternSet(words, max_cost=1), list(words.values())

    def cell():
        copy = drawn.damaged(rng, rng.choice(listed), rng.randrange(3), letters)
        return rng.choice([None, copy, drawn.text(rng, 0, 60, letters) + copy])

    table = pa.table({"id": range(200_000), "text": [cell() for _ in range(200_000)]})
    for part in range(8):
        pq.write_table(table[part * 25_000 :][:25_000], tmp_path / f"{part}.parquet")

    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    monkeypatch.setenv("SPARK_WORKER_DIR", str(tmp_path / "_work"))
    builder = SparkSession.builder.master("local-cluster[2,1,1024]")
    with builder.config("spark.ui.enabled", False).getOrCreate() as spark:
        recipe = runpy.run_path(Path(__file__).parents[1] / "recipes/spark.py")
        found = recipe["find_all"](spark.read.parquet(str(tmp_path)), patterns).collect()
        # The driver is listed beside its workers.
        assert len(spark.sparkContext._jsc.sc().statusTracker().getExecutorInfos()) == 3

    alone = list(zip(*patterns.find_each(table["text"]).to_pydict().values(), strict=True))
    assert sorted(map(tuple, found)) == sorted(alone) and len(alone) > 50_000
