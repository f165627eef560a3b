"""The stock model and its reference points. It takes an index, and knows no tows."""
