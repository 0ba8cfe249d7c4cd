"""The scene graph: nodes, groups and the camera, and the snapshot that they give at a time."""
