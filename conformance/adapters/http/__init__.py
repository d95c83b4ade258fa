"""An HTTP service, set up by a manifest."""
