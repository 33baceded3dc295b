"""What users rely on: the public names, the stored formats and the config reference."""
