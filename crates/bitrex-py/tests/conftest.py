def pytest_addoption(parser):
    parser.addoption("--spark", action="store_true", help="also run the recipe on a local Spark")


def pytest_ignore_collect(collection_path, config):
    return (collection_path.name == "test_spark.py" and not config.getoption("--spark")) or None
