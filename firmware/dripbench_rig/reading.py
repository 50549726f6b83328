"""One sample of every sensor."""

# Faults are bits, in the order of their names on the wire.
FAULTS = ("pressure_low", "pressure_high", "temperature_absent", "temperature_invalid", "flow_out_of_range")
PRESSURE_LOW = 1
PRESSURE_HIGH = 2
TEMPERATURE_ABSENT = 4
TEMPERATURE_INVALID = 8
FLOW_OUT_OF_RANGE = 16


class Reading:
    """kPa, L/min and °C, with the raw pulse total and transducer volts. None is no value."""

    def __init__(self, ms: int) -> None:
        self.ms = ms
        self.pressure: float | None = None
        self.flow: float | None = None
        self.temperature: float | None = None
        self.volts: float | None = None
        self.pulses = 0
        self.faults = 0
