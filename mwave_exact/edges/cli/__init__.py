"""The `mwave` command."""
