"""Host tools for Lumabus boards."""
