"""The five ways in, each in the file of its own name. All give a `Result`."""
