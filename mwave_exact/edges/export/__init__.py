"""Export: the one place where taps are rounded and written."""
