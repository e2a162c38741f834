"""The reports of studies: options side by side, a sweep of many cases, and a search."""
