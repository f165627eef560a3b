"""What a table must satisfy to be used at all. Anything merely suspicious is for the cruise check."""
