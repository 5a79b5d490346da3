"""What the lights should show: layers, fades, effects, scenes, cues and the stream."""
