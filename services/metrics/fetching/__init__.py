"""Page text over HTTP."""
