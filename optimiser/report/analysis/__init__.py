"""What the report concludes, as pure functions of plain numbers."""
