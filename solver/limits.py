"""Every limit on a caller's input. Each bounds the memory or the time that one request can take."""

MAX_BODY_BYTES = 64 * 1024 * 1024
MAX_NESTING = 32
MAX_ITEMS = 7_000_000
MAX_CONTAINERS = 600_000
MAX_PARCELS = 2_000
MAX_VEHICLES = 50
MAX_MATRIX_SIZE = 2_500
MAX_SAMPLES = 1_000
MAX_FORECASTS = 500
MAX_TEXT_LENGTH = 200
# Times, durations, coordinates, sizes and values. Far below the time that stands for "no road".
MAX_MAGNITUDE = 1e10

MAX_SEED = 2**63 - 1
MAX_TIME_LIMIT_MS = 600_000
MAX_EFFORT = 100
MAX_SCENARIOS = 1_000
MIN_WAIT_MINUTES = 0.01

MAX_EPOCHS = 20_000
MAX_BOUND_TIME_LIMIT_MS = 3_600_000
