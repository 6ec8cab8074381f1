"""Makes instances small enough to understand, and tells different cases from copies."""
