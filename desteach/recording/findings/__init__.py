"""The mistakes that a run can show. A false alarm is worse than a miss."""
