"""Linear two-fluid hydrodynamics on a finite-difference grid."""
