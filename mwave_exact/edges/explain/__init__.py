"""Derivations for reading."""
