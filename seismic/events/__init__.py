"""The first hour after an earthquake: its reports, the ranked assets, and their inspections."""
