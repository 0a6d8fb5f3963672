"""The versioned file format of saved banks and certificates."""
