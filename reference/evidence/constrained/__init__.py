"""The stages and projections of a method under constraints."""
