"""One module a subcommand, each with `main(argv) -> int`."""
