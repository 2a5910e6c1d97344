"""Grammar and treebank files, one format a file."""
