"""The layout worker, and one pure module per drawing algorithm."""
