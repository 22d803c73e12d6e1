"""GTFS feeds, in both directions."""
