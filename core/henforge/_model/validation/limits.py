"""The largest inputs that are accepted. All lie well above real use."""

MAX_STREAMS = 1_000
"""The most streams that a case may have."""
MAX_UTILITIES = 100
"""The most utilities that a case may have."""
MAX_PERIODS = 200
"""The most periods that a case may have."""
MAX_SEGMENTS = 200
MAX_UNITS = 20_000
MAX_NESTING = 32
MAX_WORKERS = 256
MAX_NAME_LENGTH = 200
MAX_MAGNITUDE = 1e15

MAX_TOML_BYTES = 8_000_000
MAX_JSON_BYTES = 128_000_000
