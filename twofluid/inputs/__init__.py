"""What users supply: options, quantities with units, and tables. Nothing here is slow to import."""
