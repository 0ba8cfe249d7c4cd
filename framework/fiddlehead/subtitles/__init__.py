"""Subtitles: on the timeline, in SRT and WebVTT files, and on the picture."""
