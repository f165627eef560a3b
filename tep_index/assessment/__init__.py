"""The stock model, its reference points, projections and rule tests. It takes an index, and knows no tows."""
