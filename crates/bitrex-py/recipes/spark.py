"""Finds many patterns in a column of a Parquet data set, on Spark."""

import pickle
from collections.abc import Iterable, Iterator

import pyarrow as pa
from pyspark.sql import DataFrame

import bitrex

HITS = pa.schema(
    [(name, pa.int64()) for name in ("id", "start", "end", "cost")]
    + [(name, pa.string()) for name in ("text", "name")]
)


def find_all(frame: DataFrame, patterns: bitrex.PatternSet[str]) -> DataFrame:
    """A row for each match in the column `text`, with the `id` of the row that it is in."""
    pickled = frame.sparkSession.sparkContext.broadcast(pickle.dumps(patterns))

    def search(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        own = pickle.loads(pickled.value)
        for batch in batches:
            # Spark gives each task one processor.
            hits = pa.table(own.find_each(batch["text"], threads=1))
            hits = hits.append_column("id", batch["id"].take(hits["row"]))
            yield from hits.select(HITS.names).cast(HITS).to_batches()

    schema = "id long, start long, end long, cost long, text string, name string"
    return frame.select("id", "text").mapInArrow(search, schema)
