collect_ignore_glob = ["program*.py"]
