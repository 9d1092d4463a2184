"""Footfall: which topics draw interest on a web site, from its access logs."""
