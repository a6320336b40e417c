"""All that runs inside a sandbox. It imports the standard library and numpy only."""
