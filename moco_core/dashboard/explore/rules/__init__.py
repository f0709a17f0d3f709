"""Rules on the Explore page."""
