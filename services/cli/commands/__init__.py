"""The commands. Each imports what it runs, so that the others and --help start quickly."""
