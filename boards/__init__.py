"""The iCEBreaker: pins, bitstream, flashing and wiring drawings. Internal."""
