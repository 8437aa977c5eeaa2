"""The programs that are timed, each in a process of its own. They print their answer as JSON."""
