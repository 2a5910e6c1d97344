"""Small grammars and a small treebank, written for this project."""
