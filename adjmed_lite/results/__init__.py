"""The `Result`, and what one asks of it: natural effects, sensitivity, and saving."""
