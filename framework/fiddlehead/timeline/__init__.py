"""How values change with time: easings, tweens and tracks."""
