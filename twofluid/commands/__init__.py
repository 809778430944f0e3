"""What is measured: spins, waves, modes and timing residuals."""
