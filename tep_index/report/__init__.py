"""Results to files and pages."""
