"""From a treebank to a trained model and its score."""
