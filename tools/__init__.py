"""Running outside tools: limits, logs and the build cache. Internal."""
