"""The conditions under which a statement holds: proposed, shortened for a reader, and then proved."""
