"""`arguments` defines each command. The module of its name has `run(arguments) -> exit status`."""
