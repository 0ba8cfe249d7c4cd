"""From snapshots to pixels: here, in other processes, or on a cluster."""
