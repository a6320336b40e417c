"""Tasks that instructors make in the browser, and their trials in the sandbox."""
