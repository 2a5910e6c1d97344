"""Step tables as text, LaTeX and HTML."""
