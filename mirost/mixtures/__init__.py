"""What the stages for mixtures share: baselines, the widths of peaks, and a result's make-up."""
