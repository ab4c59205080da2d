"""The two sides of each benchmark."""
