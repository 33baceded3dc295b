"""The report's sections, as plain text and tables. Each gives None or nothing where it does not apply."""
