"""Questions asked of stored days."""
