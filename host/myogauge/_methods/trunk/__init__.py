"""From trunk EMG to lumbar moments and disc load, after Thelen et al. See docs/methods.md."""
