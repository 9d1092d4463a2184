"""What every worker shares: shutdown, retry, health, Prometheus."""
