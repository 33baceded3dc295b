"""The building: from its description to a linear thermal network and its hourly demand."""
