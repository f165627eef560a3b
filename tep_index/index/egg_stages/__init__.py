"""The older eggs and the larvae: an index from all stages, and the mortality of eggs."""
