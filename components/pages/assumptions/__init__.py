"""How far an estimate can be trusted: sensitivity tests and data quality."""
