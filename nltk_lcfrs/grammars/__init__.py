"""The grammar model, its notation, its analyses and its normal forms."""
