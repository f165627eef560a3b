"""The local page for technicians. It calls the public functions, and holds no science."""
