"""Space: the grid, the forces and the linear operator."""
