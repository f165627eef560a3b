"""The calibrated Gaussian process: its covariance, its posterior, and the way back to the scale of the data."""
