"""Filters, banks, and the constructions that turn one into the other."""
