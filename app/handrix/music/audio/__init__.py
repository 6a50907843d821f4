"""Sound in step with the transport."""
