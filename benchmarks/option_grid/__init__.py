"""Every combination of the options of `mediate`, against a truth found by brute force."""
