"""One module for each family of banks, and the registry of their names."""
