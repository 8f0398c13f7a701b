"""The Freshness Similarity Index of Madden, Djurdjanovic and Deshpande. See docs/methods.md."""
