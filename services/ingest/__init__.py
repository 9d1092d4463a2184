"""Follow files, parse, classify, pseudonymise, publish."""
