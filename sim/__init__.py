"""Simulators, models of the chips and of the glass, and pictures."""
