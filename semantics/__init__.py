"""What HydLa means. Imports nothing else of ours and does no I/O."""
