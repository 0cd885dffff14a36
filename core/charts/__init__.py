"""Charts as SVG, drawn on the server. `core/static/core/charts.css` colours them."""
