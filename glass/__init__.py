"""What a display is, in plain Python: pin tables, fonts and drive arithmetic."""
