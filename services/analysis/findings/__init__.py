"""What stands out in a period, in plain sentences that are held to statistics."""
