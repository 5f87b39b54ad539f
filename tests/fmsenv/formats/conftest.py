from tests.support.tables import load_tables  # noqa: F401
