"""Time: steppers and eigenmodes of the operator."""
