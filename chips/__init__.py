"""Displays behind driver chips, run from firmware over GPIO and SPI. Internal."""
