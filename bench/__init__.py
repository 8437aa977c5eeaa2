"""ecodyn and its peers on the same problems. Run `python -m bench --help`."""
