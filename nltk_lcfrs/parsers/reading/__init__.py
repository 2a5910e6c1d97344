"""Reading a parser's run: into steps, triangular charts and NLTK's edges."""
