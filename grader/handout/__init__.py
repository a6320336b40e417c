"""The small client as the site hands it out: a wheel, and the page that says how to install it."""
