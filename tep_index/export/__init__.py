"""The index and the state of the stock, in the formats of other programs."""
