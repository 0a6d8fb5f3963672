"""What users touch: the Python interface, the command line and files."""
