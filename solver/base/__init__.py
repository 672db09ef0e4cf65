"""What every step uses: array types, limits, the clock, geography, time, and how kernels are compiled."""
