"""The processes that do the work, so that the event loop only passes bytes along."""
