"""Shipped settings, stations, published tables and coastline; see README.md here for their sources."""
