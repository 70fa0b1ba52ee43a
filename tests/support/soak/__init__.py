"""The parts of the soak: who takes part, what befalls them, and the record of both."""
